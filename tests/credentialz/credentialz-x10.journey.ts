import { RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { serverKeysChange } from './host-changes.js';
import { expectPresented, fateOfOthers, judgeListing, listedKeys, servedKeys } from './host-keys.js';
import { Lab } from './lab.js';
import { credentialz } from './requirements.js';
import { judgeLabels } from './telemetry.js';

const { host, telemetry } = credentialz;

export default journey(
  'Credentialz-X10',
  {
    title: 'Imported host key',
    needs: ['credentialz', 'ssh'],
    allow: ['host-keys'],
    requirements: [host.importedKey, host.getPublicKeys, host.otherKeys, telemetry.hostVersion],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const key = await requireAccepted(check(host.importedKey), lab.newKey('host'));
    const { blob, kind } = key.pair;
    const before = await servedKeys(dut);
    const change = serverKeysChange({ key });
    await lab.applyToHost(change);

    const isInUse = await expectPresented(
      dut,
      check(host.importedKey, `a key of kind ${kind}, sent as ${key.encoding}`),
      blob,
    );
    const listed = await dut.eventually(
      () => listedKeys(dut),
      (keys) => !isInUse || keys instanceof RpcError || keys.some((item) => item.blob.equals(blob)),
    );
    judgeListing(check(host.getPublicKeys), listed, isInUse ? [blob] : []);
    await judgeLabels(lab, change, [telemetry.hostVersion]);
    check(host.otherKeys, 'after server_keys').observe(await fateOfOthers(dut, before, blob));
  },
);
