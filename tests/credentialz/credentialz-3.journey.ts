import { RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { isCertificate } from '../../harness/pki/ssh-certificates.js';
import { NotTried } from '../../harness/support/errors.js';
import { judgeEchoIfReported, timeEchoOf } from '../common/labels.js';
import { serverKeysChange, SSH_SERVER } from './host-changes.js';
import { expectPresented, judgeListing, listedKeys, servedKeys } from './host-keys.js';
import { Lab } from './lab.js';
import { credentialz } from './requirements.js';
import { HOST_LABEL_ROWS, judgeLabels } from './telemetry.js';

const { rotate, host, telemetry } = credentialz;

export default journey(
  'Credentialz-3',
  {
    title: 'Host Certificates',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      host.getPublicKeys,
      host.certificate,
      ...HOST_LABEL_ROWS,
      telemetry.certificateExpiry,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);
    const listed = await listedKeys(dut);
    const isListed = (blob: Buffer): boolean =>
      !(listed instanceof RpcError) && listed.some((key) => key.blob.equals(blob));
    const served = (await servedKeys(dut)).filter((blob) => !isCertificate(blob));
    const hostKey = served.find(isListed) ?? served[0];
    if (!hostKey) throw new NotTried('the host presents no plain key that could be certified');

    const ca = await lab.newHostAuthority();
    const certificate = ca.certify('host', hostKey, dut.config.ssh.host);
    const change = serverKeysChange({ certificate });
    await requireAccepted(check(host.certificate), lab.applyToHost(change));
    await expectPresented(dut, lab.onHost(check(host.certificate)), certificate);
    await judgeLabels(lab, change, HOST_LABEL_ROWS);
    if (lab.hostLimit) check(telemetry.certificateExpiry).skip(lab.hostLimit);
    else
      judgeEchoIfReported(
        check,
        telemetry.certificateExpiry,
        await timeEchoOf(dut, `${SSH_SERVER}/active-host-certificate-expires-on`, ca.expiry),
      );
    await lab.host.cancel();

    // Only keys that came through credentialz have to be listed.
    judgeListing(
      check(host.getPublicKeys),
      listed,
      served.filter((blob) => dut.ssh.installedHostKeys.has(blob)),
    );
  },
);
