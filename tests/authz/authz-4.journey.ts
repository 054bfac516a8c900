import { RpcError } from '../../harness/clients/grpc/errors.js';
import { reboot } from '../../harness/dut/reboot.js';
import { orSkip } from '../../harness/journey/acceptance.js';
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
    const isReturned = await frame.expectReturned(check(persist.reboot, 'Get'), before);
    const isLost = frame.saved === 'unread' ? (await orSkip(frame.comesToDecide(policy))) === false : !isReturned;
    if (frame.hasProbe && !isLost) await judgeProbes(frame, persist.reboot, decisions);
    else if (frame.saved === 'unread' || !isLost)
      await frame.expectDecides(check(persist.reboot), policy, 'the policy');
    if (isLost) check(telemetry.policy).skip(restingOn(persist.reboot, 'the policy did not survive the reboot'));
    else await frame.judgeTelemetry(policy);
  },
);
