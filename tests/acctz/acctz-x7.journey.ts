import { withoutFeature } from '../../harness/dut/features.js';
import { consoleSession } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { requirementsOf } from './rules/rule.js';
import { tty } from './rules/session.js';
import { consoleNoSocket } from './rules/socket.js';
import { accountingJourney } from './service.js';
import { sshAccount, testAccount, testerLogin } from './users.js';

const RULES = [consoleNoSocket, tty];

export default accountingJourney(
  'ACCTZ-X7',
  { title: 'Serial console', needs: ['acctz'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut } = context;
    if (!dut.config.console) throw withoutFeature(dut, 'console');
    const account = (await (dut.profile.lacks.includes('ssh') ? testAccount : sshAccount)(context)) ?? testerLogin(dut);
    const script = {
      label: 'console session',
      expect: 'permitted',
      cli: dut.profile.cli.permitted.slice(0, 1),
    } as const;
    await judgeRecords(context, RULES, (activity) => activity.visit(() => consoleSession(context, account, script)));
  },
);
