import { TEST_NAMES } from '../../harness/kit/device.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, orSkip, requireAccepted } from '../../harness/kit/journey.js';
import type { StoredPolicy } from '../../harness/kit/policies.js';
import { labelled } from '../common/policy-frame.js';
import { EVALUATION_RULES } from './cases/evaluation-cases.js';
import { authz } from './requirements.js';
import { AuthzFrame } from './tools/frame.js';

const { rotate, get } = authz;

/** For the same rules once more. A device may reject any of these, but has to keep what it takes. */
const LABELS: [string, (version: string) => Partial<StoredPolicy>][] = [
  ['a time beyond 32 bits', () => ({ createdOn: `${2 ** 32 + 1}` })],
  ['no time', () => ({ createdOn: '0' })],
  ['a long version with odd characters', (version) => ({ version: ` ${version} "Ä/\\${'9'.repeat(100)} ` })],
];

export default journey(
  'Authz-3',
  { title: 'Get', needs: ['authz'], allow: ['policies'], requirements: [rotate.commit, get.roundTrip] },
  async (context) => {
    const { dut, check, options } = context;
    const frame = await AuthzFrame.open(context);

    // 1. Finalize a policy. Get returns it, with its version and created-on.
    const policy = frame.policyOf(EVALUATION_RULES);
    await frame.judgeFinalize(rotate.commit, await requireAccepted(check(rotate.commit), frame.stage(policy)), policy);
    if (!(await frame.expectReturned(check(get.roundTrip, 'at once'), policy))) return;

    // 2. Get returns the same later.
    // The plan waits 30 s for the policy to go missing. Only --slow does, for as long as a change may take to show.
    if (options.slow)
      await dut.eventually(
        () => orSkip(frame.decides(policy)),
        (decides) => decides !== true,
      );
    dut.connection('gnsi').close();
    if (!(await frame.expectReturned(check(get.roundTrip, 'later, on a new connection'), policy))) return;

    // 3. So it does with unusual versions and times.
    for (const [subject, labels] of LABELS) {
      const next = { ...labelled(policy.content), ...labels(TEST_NAMES.version.next()) };
      const rotation = await orRefusal(frame.stage(next));
      const ending = rotation instanceof RpcError ? rotation : await frame.finalize(rotation);
      if (ending instanceof RpcError) check(get.roundTrip, subject).doesNotApply(`it is ${answerText(ending)}`);
      else if (!(await frame.expectReturned(check(get.roundTrip, subject), next))) return;
    }
  },
);
