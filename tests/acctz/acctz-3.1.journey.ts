import { skipping } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { AUTHORIZATION_RULES } from './rules/authorization.js';
import * as command from './rules/command.js';
import * as record from './rules/record.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import * as session from './rules/session.js';
import { SOCKET_RULES } from './rules/socket.js';
import * as user from './rules/user.js';
import {
  judgeAfterTimestamp,
  judgeResumption,
  judgeStampsStay,
  ownRecords,
  replay,
  reportOrder,
  skipReplays,
} from './tools/delivery.js';
import { observe } from './tools/observe.js';
import {
  runAbbreviatedCommands,
  runDeniedCommands,
  runExecCommand,
  runPermittedCommands,
  sendNetconfRequests,
  sendWebRequests,
} from './tools/plan-commands.js';
import { stampOf } from './tools/records.js';
import { refusedSsh, wrongLogin } from './tools/refused-logins.js';
import { accountingJourney, SERVICE_ROWS } from './tools/service.js';
import { sshAccount, sshUser } from './tools/users.js';

/** The fields that the plan checks in each record. */
const RULES = [
  record.taskIds,
  ...SOCKET_RULES,
  session.channelId,
  session.tty,
  session.statusOperation,
  session.statusOnce,
  session.loginLogout,
  user.identity,
  user.role,
  user.authnSuccess,
  user.authnType,
  user.authnOnOperation,
  user.authnCause,
  command.commandRecorded,
  command.commandServiceType,
  command.commandText,
  command.commandSplit,
  command.commandExpanded,
  command.commandTruncationFlags,
  ...AUTHORIZATION_RULES,
];

export default accountingJourney(
  'ACCTZ-3.1',
  {
    title: 'Record Subscribe Non-gRPC',
    needs: ['acctz', 'ssh'],
    requirements: [
      ...SERVICE_ROWS,
      ...record.TIME_ROWS,
      acctz.subscribe.afterTimestamp,
      acctz.subscribe.resumeComplete,
      acctz.record.order,
      ...requirementsOf(RULES),
    ],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const admin = await sshUser(context);
    const restricted = await sshAccount(context, 'restricted');

    // 1. Note the time T0, and subscribe from it.
    const { activity, live, collected, trails } = await observe(dut, async (activity) => {
      // 2. On each command service: connect, run commands that are permitted and others that are denied, disconnect.
      await runPermittedCommands(activity, admin);
      const wrong = await wrongLogin(admin, accounts);
      await skipping(check, [acctz.authn.cause], () =>
        activity.visit(() => refusedSsh(dut.ssh, 'SSH login with a wrong password', wrong)),
      );
      await runAbbreviatedCommands(activity, admin);
      if (restricted) await runDeniedCommands(activity, restricted);
      await runExecCommand(activity, admin);
      await sendNetconfRequests(activity, admin, restricted);
      await sendWebRequests(activity, admin, restricted);
    });

    // 3. Each command has a record whose fields say what was done, between its session's LOGIN and LOGOUT.
    applyRules(RULES, trails, context);

    // 4. The records bear the time of their command, which is after T0.
    await record.judgeStamps(trails, context);
    reportOrder(ownRecords(activity, collected), check);
    judgeAfterTimestamp(live, 'a subscription from T0', check);

    // 5. Subscribe from T0 again, now that all is done: the same records come from the history.
    if (!dut.profile.accounting.history) return skipReplays(check, acctz.subscribe.resumeComplete);
    const known = ownRecords(activity, collected);
    const replayed = await replay(activity, activity.start, known);
    judgeAfterTimestamp(replayed, 'a replay from T0', check);
    judgeStampsStay(known, replayed, check);
    await judgeResumption(activity, replayed, known, check);

    // 6. Subscribe from the stamp of the oldest: "after" leaves that record out.
    const [oldest] = ownRecords(activity, replayed);
    if (!oldest?.timestamp) return;
    const resumed = await replay(activity, stampOf(oldest), replayed.records);
    judgeAfterTimestamp(resumed, "a replay from a record's own stamp", check);
  },
);
