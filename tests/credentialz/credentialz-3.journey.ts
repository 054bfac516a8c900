import { journey } from '../../harness/journey/journey.js';
import { judgeEchoIfReported, timeEchoOf } from '../common/labels.js';
import { SSH_SERVER } from './host-changes.js';
import { certifyHost, judgeSeen } from './host-effects.js';
import { judgeListing } from './host-keys.js';
import { Lab } from './lab.js';
import { credentialz } from './requirements.js';
import { HOST_LABEL_ROWS, judgeLabels } from './telemetry.js';

const { rotate, host, telemetry } = credentialz;
const CERTIFICATE_ROWS = [rotate.response, host.certificate, ...HOST_LABEL_ROWS, telemetry.certificateExpiry];

export default journey(
  'Credentialz-3',
  {
    title: 'Host Certificates',
    needs: ['credentialz', 'ssh'],
    requirements: [host.getPublicKeys, ...CERTIFICATE_ROWS],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);
    await lab.part([host.getPublicKeys], () => judgeListing(lab));
    await lab.part(CERTIFICATE_ROWS, async () => {
      const { ca, change, effect } = await certifyHost(lab);
      judgeSeen(lab, effect);
      await judgeLabels(lab, change, HOST_LABEL_ROWS);
      if (lab.hostLimit) return check(telemetry.certificateExpiry).skip(lab.hostLimit);
      const expiry = await timeEchoOf(dut, `${SSH_SERVER}/active-host-certificate-expires-on`, ca.expiry);
      judgeEchoIfReported(check, telemetry.certificateExpiry, expiry);
    });
  },
);
