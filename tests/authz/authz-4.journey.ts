import { status } from '@grpc/grpc-js';
import { reboot } from '../../harness/kit/device.js';
import { RpcError } from '../../harness/kit/grpc.js';
import { expectRejection, journey, orSkip, restingOn, Unmet } from '../../harness/kit/journey.js';
import { authz } from './requirements.js';
import { judgeProbes } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { MATRIX, POLICY_N, POLICY_R, ROLE_POLICY } from './tools/policies.js';
import { Telltales } from './tools/telltales.js';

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
    const telltales = await Telltales.open(frame);

    // 1. Finalize the policy of roles.
    // It is neither the first finalized policy nor the last upload that has to come back.
    await frame.establish(telltales.policyOf(POLICY_R));
    const policy = telltales.policyOf(ROLE_POLICY);
    await telltales.establish(policy);

    // 2. Note what Get and Probe answer, and whether its version is guarded.
    const before = frame.saved === 'unread' ? policy : await frame.get();
    if (before instanceof RpcError)
      throw new Unmet(authz.get.roundTrip, {
        subject: 'Get after Finalize',
        expected: 'the policy',
        actual: before.summary,
      });
    const reuse = (): Promise<RpcError | undefined> => frame.offer(policy);
    const isVersionGuarded = (await reuse())?.code === status.ALREADY_EXISTS;
    const decisions = [];
    for (const cell of frame.hasProbe ? MATRIX : [])
      decisions.push({ ...cell, isPermitted: await frame.permits(cell) });

    // 3. Reboot, with another upload still open.
    const unfinalized = telltales.policyOf(POLICY_N);
    await frame.stageAsSetUp(unfinalized);
    await reboot(context);
    if ((await orSkip(frame.decides(unfinalized))) === true)
      throw new Unmet(authz.rotate.rollbackOnBreak, {
        subject: 'an upload that was open when the device rebooted',
        expected: 'rolled back',
        actual: 'it decides',
      });

    // 4. Get, Probe, real calls, telemetry and the guard on its version are as before.
    const isReturned = await frame.expectReturned(check(persist.reboot, 'Get'), before);
    const isLost = frame.saved === 'unread' ? (await orSkip(frame.comesToDecide(policy))) === false : !isReturned;
    if (frame.hasProbe && !isLost) await judgeProbes(frame, persist.reboot, decisions);
    else if (frame.saved === 'unread' || !isLost)
      await frame.expectDecides(check(persist.reboot), policy, 'the policy');
    if (isLost) return check(telemetry.policy).skip(restingOn(persist.reboot, 'the policy did not survive the reboot'));
    await telltales.expectEnforced(persist.reboot, policy, 'after the reboot');
    await frame.judgeTelemetry(policy);
    if (isVersionGuarded)
      expectRejection(check(persist.reboot, 'its version, uploaded again'), await reuse(), status.ALREADY_EXISTS);
  },
);
