import { skipping, type Checker, type JourneyContext } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { AUTHORIZATION_RULES } from './rules/authorization.js';
import * as command from './rules/command.js';
import * as record from './rules/record.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import * as session from './rules/session.js';
import { SOCKET_RULES } from './rules/socket.js';
import * as user from './rules/user.js';
import type { Activity } from './tools/activity.js';
import type { Collector } from './tools/collector.js';
import { sshExec, sshSession } from './tools/command-sessions.js';
import {
  judgeAfterTimestamp,
  judgeResumption,
  judgeStampsStay,
  ownRecords,
  replay,
  reportOrder,
  skipReplays,
} from './tools/delivery.js';
import { netconfVisit } from './tools/netconf-visits.js';
import { observe } from './tools/observe.js';
import { stampOf } from './tools/records.js';
import { refusedSsh, wrongLogin } from './tools/refused-logins.js';
import { accountingJourney, SERVICE_ROWS } from './tools/service.js';
import { sshAccount, sshUser, type Actor } from './tools/users.js';
import { webVisit } from './tools/web-visits.js';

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
    const { dut, check } = context;
    const admin = await sshUser(context);
    const restricted = await sshAccount(context, 'restricted');
    const { activity, live, collected, trails } = await observe(dut, (activity) =>
      enterCommands(context, activity, admin, restricted),
    );

    applyRules(RULES, trails, context);
    await record.judgeStamps(trails, context);
    reportOrder(ownRecords(activity, collected), check);
    judgeAfterTimestamp(live, 'a subscription from T0', check);
    await judgeReplays(activity, collected, check);
  },
);

async function enterCommands(
  { dut, accounts, check }: JourneyContext,
  activity: Activity,
  admin: Actor,
  restricted: Actor | undefined,
): Promise<void> {
  const { cli, shell, accounting } = dut.profile;
  await activity.visit(() =>
    sshSession(dut, admin, {
      label: 'SSH session of the admin account',
      expect: 'permitted',
      cli: cli.permitted,
      shell: shell ? shell.permitted : [],
    }),
  );
  const wrong = await wrongLogin(admin, accounts);
  await skipping(check, [acctz.authn.cause], () =>
    activity.visit(() => refusedSsh(dut.ssh, 'SSH login with a wrong password', wrong)),
  );
  if (cli.abbreviated.length > 0) {
    await activity.visit(() =>
      sshSession(dut, admin, { label: 'SSH session with abbreviations', expect: 'permitted', cli: cli.abbreviated }),
    );
  }
  if (restricted) {
    await activity.visit(() =>
      sshSession(dut, restricted, {
        label: 'SSH session of the restricted account',
        expect: 'denied',
        cli: cli.denied,
        shell: shell ? shell.denied : [],
      }),
    );
  }
  const execLine = cli.permitted.at(-1);
  if (accounting.exec && execLine) await activity.visit(() => sshExec(dut, admin, execLine));
  if (accounting.netconf && dut.config.netconf) {
    await activity.visit(() => netconfVisit(dut, admin, 'permitted'));
    if (restricted) await activity.visit(() => netconfVisit(dut, restricted, 'denied'));
  }
  const { https } = dut.config;
  if (!https) return;
  for (const request of dut.profile.web) {
    if (admin.password) await activity.visit(() => webVisit(dut, https, admin, request, 'permitted'));
    if (restricted) await activity.visit(() => webVisit(dut, https, restricted, request, 'denied'));
  }
}

async function judgeReplays(activity: Activity, collected: Collector, check: Checker): Promise<void> {
  if (!activity.dut.profile.accounting.history) return skipReplays(check, acctz.subscribe.resumeComplete);
  const known = ownRecords(activity, collected);
  const replayed = await replay(activity, activity.start, known);
  judgeAfterTimestamp(replayed, 'a replay from T0', check);
  judgeStampsStay(known, replayed, check);
  await judgeResumption(activity, replayed, known, check);

  const [oldest] = ownRecords(activity, replayed);
  if (!oldest?.timestamp) return;
  const resumed = await replay(activity, stampOf(oldest), replayed.records);
  judgeAfterTimestamp(resumed, "a replay from a record's own stamp", check);
}
