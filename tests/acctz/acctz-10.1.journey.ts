import { goesOverSsh } from '../../harness/kit/changes.js';
import { AUTHENTICATION_METHOD, filledRecipe } from '../../harness/kit/device.js';
import { NotTried, orSkip, withoutFeature } from '../../harness/kit/journey.js';
import { admits } from '../credentialz/tools/logins.js';
import { backendError, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { sshLogin } from './tools/command-sessions.js';
import { judgeRecords } from './tools/observe.js';
import { refusedSsh } from './tools/refused-logins.js';
import { accountingJourney } from './tools/service.js';
import { NO_TEST_ACCOUNT, sshAccount } from './tools/users.js';

const RULES = [...REFUSAL_RULES, backendError];
const FALLBACK = 'a fallback method still admits the login (profile.aaaOutage)';

export default accountingJourney(
  'ACCTZ-10.1',
  {
    title: 'Authentication Error, multi-transaction',
    needs: ['acctz', 'ssh'],
    allow: ['aaa'],
    requirements: requirementsOf(RULES),
  },
  async (context) => {
    const { dut, changes } = context;
    const { aaaOutage } = dut.profile;
    if (!aaaOutage) throw withoutFeature(dut, 'remote-aaa');
    if (aaaOutage.remove.some(goesOverSsh))
      throw new NotTried('the outage would shut out its own undo, which goes over SSH (profile.aaaOutage.remove)');
    const account = await sshAccount(context);
    if (!account) throw new NotTried(NO_TEST_ACCOUNT);

    await judgeRecords(
      context,
      RULES,
      async (activity) => {
        // 1. Log in, as a control.
        await activity.visit(() => sshLogin(dut, account));

        // 2. Leave SSH with only an AAA server that cannot be reached.
        const outage = await changes.apply(dut, {
          kind: 'aaa-outage',
          description: 'SSH logins depend on an unreachable AAA server',
          source: 'profile.aaaOutage',
          ...filledRecipe(aaaOutage, {}, AUTHENTICATION_METHOD),
        });
        // Until the outage has taken effect, a fallback may still answer.
        const isAdmitted = await dut.ssh.retry(
          () => admits(dut, account),
          (admitted) => !admitted,
        );
        if (isAdmitted) throw new NotTried(FALLBACK);
        await activity.moveOn();

        // 3. Log in with the right password. RULES wants the record to say ERROR.
        const label = 'SSH login that no AAA server can decide';
        // Its password is right, so no row has it refused.
        if (await orSkip(activity.visit(() => refusedSsh(dut.ssh, label, account)))) throw new NotTried(FALLBACK);
        await changes.undoNow(dut, outage);
      },
      { awaitsRefusals: true },
    );
  },
);
