import { getPathz } from '../../harness/dut/policies.js';
import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { ACTIVE, PathzFrame } from './frame.js';
import { basePolicy } from './policies.js';
import { pathz } from './requirements.js';
import { judgeActiveTelemetry } from './telemetry.js';

const { persist, telemetry } = pathz;

export default journey(
  'Pathz-X6',
  {
    title: 'Persistence',
    needs: ['pathz'],
    allow: ['policies', 'reboot'],
    requirements: [persist.reboot, telemetry.active],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    const policy = frame.policyOf(basePolicy('reader', 'admin-1', 'port1'));
    await frame.establish(policy);
    const before = await getPathz(dut, ACTIVE);

    await reboot(context);
    if (!(await frame.expectReturned(check(persist.reboot, 'Get'), before)))
      throw new NotTried('the policy did not survive the reboot');
    await frame.expectDecides(check(persist.reboot, 'Probe'), policy, 'the policy');
    await judgeActiveTelemetry(frame, policy);
  },
);
