import { RpcError } from '../../harness/clients/grpc/errors.js';
import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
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
    const before = await frame.get();
    if (before instanceof RpcError) throw before;
    const decisions = [];
    for (const cell of MATRIX) decisions.push({ ...cell, isPermitted: await frame.permits(cell) });

    await reboot(context);
    if (!(await frame.expectReturned(check(persist.reboot, 'Get'), before)))
      throw new NotTried('the policy did not survive the reboot');
    await frame.judgeProbes(persist.reboot, decisions);
    await frame.judgeTelemetry(policy);
  },
);
