import { RpcError } from '../../harness/clients/grpc/errors.js';
import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn, Unmet } from '../../harness/journey/unmet.js';
import { judgeProbes } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { MATRIX, ROLE_POLICY } from './policies.js';
import { authz } from './requirements.js';

const { persist, telemetry } = authz;

export default journey(
  'Authz-4',
  {
    title: 'Reboot',
    needs: ['authz'],
    allow: ['policies', 'reboot'],
    requirements: [persist.reboot, telemetry.policy],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const policy = frame.policyOf(ROLE_POLICY);
    await frame.establish(policy);
    const before = frame.saved === 'unread' ? policy : await frame.get();
    if (before instanceof RpcError)
      throw new Unmet(authz.get.roundTrip, {
        subject: 'Get after Finalize',
        expected: 'the policy',
        actual: before.summary,
      });
    const decisions = [];
    for (const cell of frame.hasProbe ? MATRIX : [])
      decisions.push({ ...cell, isPermitted: await frame.permits(cell) });

    await reboot(context);
    if (!(await frame.expectReturned(check(persist.reboot, 'Get'), before)) && frame.saved !== 'unread')
      return check(telemetry.policy).skip(restingOn(persist.reboot, 'the policy did not survive the reboot'));
    if (frame.hasProbe) await judgeProbes(frame, persist.reboot, decisions);
    else if (!(await frame.expectDecides(check(persist.reboot), policy, 'the policy')))
      return check(telemetry.policy).skip(
        restingOn(persist.reboot, 'the policy is not known to have survived the reboot'),
      );
    await frame.judgeTelemetry(policy);
  },
);
