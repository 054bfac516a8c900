import { journey } from '../../harness/kit/journey.js';
import { judgeEchoIfReported, timeEchoOf } from '../common/labels.js';
import { credentialz } from './requirements.js';
import { charge } from './tools/blame.js';
import { SSH_SERVER } from './tools/host-changes.js';
import { certifyHost, judgeSeen } from './tools/host-effects.js';
import { judgeListedTypes, judgeListing } from './tools/host-keys.js';
import { Lab } from './tools/lab.js';
import { HOST_LABEL_ROWS, judgeLabels } from './tools/telemetry.js';

const { rotate, host, telemetry } = credentialz;
const FINALIZED_ROWS = [...HOST_LABEL_ROWS, telemetry.certificateExpiry];

export default journey(
  'Credentialz-3',
  {
    title: 'Host Certificates',
    needs: ['credentialz', 'ssh'],
    requirements: [host.getPublicKeys, host.keyType, rotate.response, host.certificate, ...FINALIZED_ROWS],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);

    // 1. Fetch the device's public keys.
    await lab.part([host.getPublicKeys], () => judgeListing(lab));
    await lab.part([host.keyType], () => judgeListedTypes(lab));

    // The telemetry rows need consent to finalize, so their skip has to name that.
    if (lab.hostLimit) charge(check, FINALIZED_ROWS, lab.hostLimit);
    await lab.part([host.certificate, rotate.response, ...(lab.hostLimit ? [] : FINALIZED_ROWS)], async () => {
      // 2. Sign one as a host certificate, and send the certificate alone.
      const { ca, change, effect } = await certifyHost(lab);

      // 3. An SSH handshake presents that certificate.
      judgeSeen(lab, effect);

      // 4. After Finalize, telemetry shows its version, created-on and expiry.
      if (lab.hostLimit) return;
      await judgeLabels(lab, change, HOST_LABEL_ROWS);
      const expiry = await timeEchoOf(dut, `${SSH_SERVER}/active-host-certificate-expires-on`, ca.expiry);
      judgeEchoIfReported(check, telemetry.certificateExpiry, expiry);
    });
  },
);
