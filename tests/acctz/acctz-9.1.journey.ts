import { NotTried, withoutFeature } from '../../harness/kit/journey.js';
import type { CliSession } from '../../harness/kit/ssh.js';
import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import { acctz } from './requirements.js';
import { enableGranted, enableRefused } from './rules/escalation.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { channelId, tty } from './rules/session.js';
import { SOCKET_RULES } from './rules/socket.js';
import { authnCause, authnType, identity } from './rules/user.js';
import { commandFor, sshSession } from './tools/command-sessions.js';
import { judgeAfterTimestamp } from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { accountingJourney } from './tools/service.js';
import type { Action, Outcome } from './tools/visit.js';

const RULES = [enableRefused, enableGranted, ...SOCKET_RULES, channelId, tty, identity, authnType, authnCause];

export default accountingJourney(
  'ACCTZ-9.1',
  {
    title: 'Privilege Escalation',
    needs: ['acctz', 'ssh'],
    requirements: [acctz.subscribe.afterTimestamp, ...requirementsOf(RULES)],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const { escalation, cli } = dut.profile;
    if (!escalation) throw withoutFeature(dut, 'escalation');
    const secret = escalation.secret ?? dut.config.login?.password;
    if (secret === undefined) throw new NotTried('the testbed has no password, so it needs profile.escalation.secret');

    // 1. Create an account of low privilege.
    const account = await accounts.createBy(escalation.account);
    const secrets = {
      denied: accounts.newPassword(),
      permitted: secret,
    };

    async function escalate(
      session: CliSession,
      { command, secretPrompt, refusal }: Exclude<typeof escalation, false>,
    ): Promise<Action[]> {
      const actions: Action[] = [];
      for (const [expected, secret] of Object.entries(secrets) as [Outcome, string][]) {
        await session.run(command, secretPrompt);
        const isRefused = new RegExp(refusal, 'm').test(await session.answer(secret));
        // The device may or may not account the command itself.
        actions.push(commandFor(command, CmdServiceType.CLI, 'unjudged'), {
          kind: 'enable',
          outcome: isRefused === (expected === 'denied') ? expected : 'unjudged',
        });
      }
      return actions;
    }

    // 2. Log in, ask for more privilege with a wrong secret and then the right one, and run a command.
    const script = {
      label: 'SSH session',
      expect: 'permitted',
      cli: cli.permitted.slice(0, 1),
      first: (session: CliSession) => escalate(session, escalation),
    } as const;
    const { live, trails } = await observe(dut, (activity) => activity.visit(() => sshSession(dut, account, script)));

    // 3. Each try has an ENABLE record that says how it went, stamped after T0.
    applyRules(RULES, trails, context);
    judgeAfterTimestamp(live, 'a subscription from T0', check);
  },
);
