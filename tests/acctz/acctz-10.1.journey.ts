import { withoutFeature } from '../../harness/dut/features.js';
import type { Change } from '../../harness/safety/journal.js';
import { performStep } from '../../harness/safety/steps.js';
import { NotTried } from '../../harness/support/errors.js';
import { admits } from '../credentialz/logins.js';
import { refusedSsh, sshLogin } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { backendError, REFUSAL_RULES } from './rules/refusal.js';
import { requirementsOf } from './rules/rule.js';
import { accountingJourney } from './service.js';
import { NO_TEST_ACCOUNT, sshAccount } from './users.js';

const RULES = [...REFUSAL_RULES, backendError];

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
    const account = await sshAccount(context);
    if (!account) throw new NotTried(NO_TEST_ACCOUNT);

    await judgeRecords(
      context,
      RULES,
      async (activity) => {
        await activity.visit(() => sshLogin(dut, account));
        const outage: Change = {
          description: 'SSH logins depend on an unreachable AAA server',
          undo: aaaOutage.remove,
        };
        await changes.make(outage, ...aaaOutage.create.map((step) => () => performStep(dut, step)));
        // Until the outage has taken effect, a fallback may still answer.
        const isAdmitted = await dut.ssh.retry(
          () => admits(dut, account),
          (admitted) => !admitted,
        );
        if (isAdmitted) throw new NotTried('a fallback method still admits the login (profile.aaaOutage)');
        await activity.moveOn();
        await activity.visit(() => refusedSsh(dut, 'SSH login that no AAA server can decide', account));
        for (const step of aaaOutage.remove) await performStep(dut, step);
        changes.withdraw(outage);
      },
      { awaitsRefusals: true },
    );
  },
);
