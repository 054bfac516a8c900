import { CALLS } from '../../harness/dut/harmless-calls.js';
import { installedPolicy } from '../../harness/dut/policies.js';
import { expectRejection, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { labelled } from '../common/policy-frame.js';
import { AuthzFrame } from './frame.js';
import { permitted, ruleFor } from './policies.js';
import { authz } from './requirements.js';

const { malformed, policyName, unknownMember } = authz.validate;

export default journey(
  'Authz-X3',
  { title: 'Malformed policies', needs: ['authz'], requirements: [malformed, policyName, unknownMember] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.bare(context);
    const valid = frame.documentWith(ruleFor('admin', CALLS.gnmiGet.rpc));
    const withLastRule = (edit: object): string =>
      JSON.stringify({
        ...valid,
        allow_rules: [...valid.allow_rules.slice(0, -1), { ...valid.allow_rules.at(-1), ...edit }],
      });
    const cell = permitted('nobody', CALLS.gnmiGet);
    async function state(): Promise<string> {
      const version =
        frame.saved !== 'unread' && `version "${(await installedPolicy(dut, frame.service))?.version ?? ''}"`;
      return [version, frame.hasProbe && `Probe permits: ${await frame.permits(cell)}`].filter(Boolean).join(', ');
    }
    const before = await state();
    const stateOnceSettled = (): Promise<string> => dut.eventually(state, (now) => now === before);

    // The control: the same policy without the flaw is taken.
    await (await frame.stageAsSetUp(labelled(JSON.stringify(valid)))).abandon();
    const cannotTell =
      before === ''
        ? await dut.services.lackOf(Authz.method.get)
        : (await stateOnceSettled()) !== before &&
          new Unmet(authz.rotate.rollbackOnBreak, {
            subject: 'a cancelled upload',
            expected: 'rolled back',
            actual: 'it stays',
          });

    const cases = [
      [malformed, 'text that is not JSON', JSON.stringify(valid).slice(0, -2)],
      [malformed, 'a rule without a name', withLastRule({ name: undefined })],
      [policyName, 'a policy without a name', JSON.stringify({ ...valid, name: undefined })],
      [unknownMember, 'a rule with an unknown member', withLastRule({ condition: 'never' })],
    ] as const;
    for (const [row, subject, text] of cases) {
      await skipping(check, [row], async () => {
        if (!expectRejection(check(row, subject), await frame.offer(labelled(text)))) return;
        const previous = check(row, `the previous policy, after ${subject}`);
        if (cannotTell) previous.skip(cannotTell);
        else previous.equal(await stateOnceSettled(), before);
      });
    }
  },
);
