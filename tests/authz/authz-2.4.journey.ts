import { status } from '@grpc/grpc-js';
import { answerText, endingText, RpcError } from '../../harness/kit/grpc.js';
import { expectRejection, journey, requireAccepted } from '../../harness/kit/journey.js';
import type { StoredPolicy } from '../../harness/kit/policies.js';
import { labelsOf } from '../common/policy-frame.js';
import { authz } from './requirements.js';
import { AuthzFrame } from './tools/frame.js';
import { InForce } from './tools/in-force.js';
import { POLICY_N, POLICY_R } from './tools/policies.js';
import { Telltales } from './tools/telltales.js';

const { reuseRejected, forceOverwrite } = authz.version;

export default journey(
  'Authz-2.4',
  { title: 'force_overwrite', needs: ['authz'], allow: ['policies'], requirements: [reuseRejected, forceOverwrite] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);

    // 1. Finalize a policy.
    const old = telltales.policyOf(POLICY_R);
    const next = telltales.policyOf(POLICY_N, labelsOf(old));
    await inForce.establish(old);
    const judgeReuse = async (subject: string, policy: StoredPolicy): Promise<boolean> =>
      expectRejection(check(reuseRejected, subject), await frame.offer(policy), status.ALREADY_EXISTS);

    // 2. Upload its version again: ALREADY_EXISTS, and the policy stays.
    const isRejected = (await judgeReuse('another policy', next)) && (await judgeReuse('the same policy', old));
    if (isRejected) await inForce.expect(reuseRejected, old, 'after the rejections', 'the old policy');

    // 3. Upload that version with force_overwrite, and finalize: the new policy decides.
    const forced = { ...next, createdOn: `${BigInt(old.createdOn) - 1n}` };
    const ending = await frame.finalize(await requireAccepted(check(forceOverwrite), frame.stage(forced, true)));
    if (ending instanceof RpcError)
      return void check(forceOverwrite).holds(false, 'no error after Finalize', endingText(ending));
    if (!(await inForce.expect(forceOverwrite, forced, 'after Finalize', 'the forced policy')) || !isRejected) return;
    await judgeReuse('without the flag, after a forced upload', old);

    // 4. A version that is only similar is not in use.
    // Without Get, the undo knows a test policy by its version alone.
    if (frame.saved === 'unread') return;
    for (const [subject, version] of [
      ['the version in force and one more character', `${old.version}0`],
      ['the version in force without its last character', old.version.slice(0, -1)],
    ] as const) {
      const rejection = await frame.offer(frame.policyOf(POLICY_R, { ...labelsOf(old), version }));
      check(reuseRejected, subject).holds(
        rejection?.code !== status.ALREADY_EXISTS,
        'not taken to be in use',
        answerText(rejection),
      );
    }
  },
);
