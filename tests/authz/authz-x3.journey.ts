import { answerText } from '../../harness/clients/grpc/errors.js';
import { installedPolicy } from '../../harness/dut/policies.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { labelled } from '../common/policy-frame.js';
import { AuthzFrame } from './frame.js';
import { permitted, policyText, ruleFor, type AuthzRule } from './policies.js';
import { authz } from './requirements.js';

const { malformed, unknownMember } = authz.validate;

export default journey(
  'Authz-X3',
  { title: 'Malformed policies', needs: ['authz'], requirements: [malformed, unknownMember] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.open(context);
    const { keepAlive } = frame;
    const { name, ...nameless } = ruleFor('admin', CALLS.gnmiGet.rpc);
    const withRule = (rule: object): string => policyText('test', { allow: [keepAlive, rule as AuthzRule] });
    const cell = permitted('nobody', CALLS.gnmiGet);
    const state = async (): Promise<string> =>
      `version "${(await installedPolicy(dut, frame.service))?.version ?? ''}", Probe permits: ${await frame.permits(cell)}`;
    const before = await state();

    // The control: the same policy without the flaw is taken.
    await (await frame.stage(labelled(withRule({ name, ...nameless })))).abandon();

    const cases = [
      [malformed, 'text that is not JSON', withRule({ name, ...nameless }).slice(0, -2)],
      [malformed, 'a rule without a name', withRule(nameless)],
      [unknownMember, 'a rule with an unknown member', withRule({ name, ...nameless, condition: 'never' })],
    ] as const;
    for (const [row, subject, text] of cases) {
      if (!expectRejection(check(row, subject), await frame.offer(labelled(text)))) continue;
      check(row, `the previous policy, after ${subject}`).equal(
        await dut.eventually(state, (now) => now === before),
        before,
      );
    }
    check(malformed, 'a policy without a name').observe(
      answerText(await frame.offer(labelled(policyText(undefined, { allow: [keepAlive] })))),
    );
  },
);
