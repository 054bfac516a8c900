import { journey } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { importHostKey, judgeSeen } from './tools/host-effects.js';
import { fateOfOthers, judgeListing, servedKeys } from './tools/host-keys.js';
import { Lab } from './tools/lab.js';
import { judgeLabels } from './tools/telemetry.js';

const { host, telemetry } = credentialz;
const LABEL_ROWS = [telemetry.hostVersion, telemetry.labelsServed];

export default journey(
  'Credentialz-X10',
  {
    title: 'Imported host key',
    needs: ['credentialz', 'ssh'],
    allow: ['host-keys'],
    requirements: [host.importedKey, host.getPublicKeys, host.otherKeys, ...LABEL_ROWS],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    await lab.part([host.importedKey, host.otherKeys, ...LABEL_ROWS], async () => {
      const before = await servedKeys(dut);
      const { key, change, effect } = await importHostKey(lab);
      judgeSeen(lab, effect);
      await judgeLabels(lab, change, LABEL_ROWS);
      check(host.otherKeys, 'after server_keys').observe(await fateOfOthers(dut, before, key.pair.blob));
    });
    await lab.part([host.getPublicKeys], () => judgeListing(lab));
  },
);
