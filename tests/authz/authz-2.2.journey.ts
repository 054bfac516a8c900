import { CALLS } from '../../harness/kit/grpc.js';
import { journey, restingOn } from '../../harness/kit/journey.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { authz } from './requirements.js';
import { judgeAnswers } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { InForce } from './tools/in-force.js';
import { permitted, POLICY_N, POLICY_R } from './tools/policies.js';
import { Telltales } from './tools/telltales.js';

const { probeSeesUpload, rollbackOnHalfClose } = authz.rotate;

const CELLS = [permitted('read-only', CALLS.gnmiGet), permitted('read-only', CALLS.gribiGet)];

export default journey(
  'Authz-2.2',
  {
    title: 'Rollback on close',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [probeSeesUpload, rollbackOnHalfClose, authz.probe.answer],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);

    // 1. Finalize a policy.
    const [old, next] = [telltales.policyOf(POLICY_R), telltales.policyOf(POLICY_N)];
    await inForce.establish(old);

    // 2. Upload another, and see it decide.
    const rotation = await frame.stageAsSetUp(next);
    if ((await frame.expectProbeFollows(next)) && frame.hasProbe) await judgeAnswers(frame, CELLS, next);
    await telltales.follow(next);

    // 3. Close the stream without Finalize.
    await rotation.abandon('half-close');

    // 4. The first policy decides again.
    if (await inForce.expect(rollbackOnHalfClose, old, 'after a half-close', 'the previous policy'))
      await judgeAnswers(frame, CELLS, old);
    check(authz.probe.answer).otherwiseSkip(
      frame.hasProbe
        ? restingOn(rollbackOnHalfClose, 'Probe follows neither policy')
        : await context.dut.services.lackOf(Authz.method.probe),
    );
  },
);
