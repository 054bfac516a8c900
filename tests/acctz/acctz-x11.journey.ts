import { testText, type Dut } from '../../harness/kit/device.js';
import { ConnectionError, NotTried, skipping, type JourneyContext } from '../../harness/kit/journey.js';
import { LoginRefused } from '../../harness/kit/ssh.js';
import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../common/interfaces.js';
import { NO_SUCH_COMMAND, ODD_TEXTS, TIMES_IN_A_ROW } from './cases/command-cases.js';
import { acctz } from './requirements.js';
import { AUTHORIZATION_RULES } from './rules/authorization.js';
import { commandText, commandTruncationFlags } from './rules/command.js';
import { judgeComponents, judgeStamps, TIME_ROWS } from './rules/record.js';
import { applyAsTables, requirementsOf } from './rules/rule.js';
import { COMMAND_RULES, LOGIN_RULES } from './rules/sets.js';
import { SOCKET_RULES } from './rules/socket.js';
import { commandFor, sessionOver, sshSession, type OpenSession, type Script } from './tools/command-sessions.js';
import { observe } from './tools/observe.js';
import { NO_CONFIGURING, NO_LONG_COMMAND } from './tools/reasons.js';
import { lineOf } from './tools/records.js';
import { accountingJourney } from './tools/service.js';
import { sshAccount, sshUser, type Actor } from './tools/users.js';
import type { Connection } from './tools/visit.js';

const { cmd } = acctz;
const RULES = [...SOCKET_RULES, ...LOGIN_RULES, ...COMMAND_RULES, ...AUTHORIZATION_RULES];
const TEXT_RULES = [commandText, commandTruncationFlags];
const CONFIGURING = 'SSH session that configures';

export default accountingJourney(
  'ACCTZ-X11',
  {
    title: 'Every kind of command',
    needs: ['acctz', 'ssh'],
    requirements: [...requirementsOf([...RULES, ...TEXT_RULES]), ...TIME_ROWS, acctz.record.component, cmd.invalid],
  },
  async (context) => {
    const { dut, check } = context;
    const { oversized, permitted, denied, describe } = dut.profile.cli;
    const admin = await sshUser(context);
    const restricted = await sshAccount(context, 'restricted');
    const configuring = await skipping(check, [cmd.recorded], () => configuringLines(context));
    if (!oversized) check(cmd.text, 'odd characters').skip(NO_LONG_COMMAND);
    const odd = oversized ? Object.values(ODD_TEXTS).map((text) => oversized.replace('{text}', text)) : [];
    const repeated = (lines: readonly string[]): string[] =>
      lines.slice(0, 1).flatMap((line) => Array<string>(TIMES_IN_A_ROW).fill(line));

    const mistyping: Script['first'] = async (session) => {
      await session.run(NO_SUCH_COMMAND);
      return [commandFor(NO_SUCH_COMMAND, CmdServiceType.CLI, 'unjudged')];
    };
    const sessions: [Actor, Script][] = [
      [
        admin,
        { label: 'first of three SSH sessions', expect: 'permitted', first: mistyping, cli: repeated(permitted) },
      ],
      restricted
        ? [restricted, { label: 'second of three SSH sessions', expect: 'denied', cli: repeated(denied) }]
        : [admin, { label: 'second of three SSH sessions', expect: 'permitted', cli: permitted.slice(1) }],
      [admin, { label: 'third of three SSH sessions', expect: 'permitted', cli: odd }],
    ];
    const { collected, trails } = await observe(dut, async (activity) => {
      await activity.visit(() => atOnce(dut, sessions));
      if (configuring)
        await activity.visit(() =>
          sshSession(dut, admin, { label: CONFIGURING, expect: 'permitted', cli: configuring }),
        );
    });

    applyAsTables(RULES, 'every kind of command', trails, context);
    // Inside a configuration mode, a device may record a line together with its context.
    const plain = trails.filter(({ visit }) => visit.label !== CONFIGURING || describe.length === 1);
    applyAsTables(TEXT_RULES, 'every kind of command', plain, context);
    await judgeStamps(trails, context);
    await judgeComponents(trails, context);
    if (configuring && !trails.at(-1)?.steps.length)
      check(cmd.recorded, CONFIGURING).skip('the device ran none of the commands in profile.cli.describe');
    const isRecorded = collected.records.some((record) => lineOf(record).includes(NO_SUCH_COMMAND));
    check(cmd.invalid).observe(isRecorded ? 'it is recorded' : 'it is not recorded');
  },
);

async function configuringLines(context: JourneyContext): Promise<string[]> {
  const { describe } = context.dut.profile.cli;
  if (describe.length === 0) throw new NotTried(NO_CONFIGURING);
  const [name] = await twoInterfaces(context.dut);
  await preserveLeaf(context, descriptionPath(name));
  return describe.map((line) => line.replaceAll('{name}', name).replaceAll('{text}', testText('typed')));
}

/** All are open before any types, and until all have. One that the device has no room for comes afterwards. */
async function atOnce(dut: Dut, sessions: readonly [Actor, Script][]): Promise<Connection[]> {
  const open: OpenSession[] = [];
  for (const [user, script] of sessions) {
    try {
      const connection = open.length === 0 ? await dut.ssh.logIn(user) : await dut.ssh.tryLogIn(user);
      if (connection instanceof LoginRefused) break;
      open.push(await sessionOver(dut, connection, user, script));
    } catch (error) {
      if (open.length === 0 || !(error instanceof ConnectionError)) throw error;
      break;
    }
  }
  await Promise.all(open.map((session) => session.type()));
  const visits: Connection[] = [];
  for (const session of open) visits.push(await session.end());
  for (const [user, script] of sessions.slice(open.length)) visits.push(await sshSession(dut, user, script));
  return visits;
}
