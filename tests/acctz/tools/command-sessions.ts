// The visits in which a user types commands.
import type { Account, Dut, SocketEnds } from '../../../harness/kit/device.js';
import { CannotJudge, type JourneyContext } from '../../../harness/kit/journey.js';
import {
  atConsole,
  CERTIFICATE_ID,
  CliSession,
  isByKey,
  outcomeOf,
  type SshConnection,
  type SshCredential,
} from '../../../harness/kit/ssh.js';
import {
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import type { Action, Command, Connection, Outcome, User } from './visit.js';

/** The suite cannot see whether a remote AAA server checked the password. */
export const PASSWORD_METHODS = [AuthnType.PASSWORD, AuthnType.PAP, AuthnType.CHAP];

type Line = string | { typed: string; full: string };

export interface Script {
  label: string;
  /** What the profile says will happen. A command that fares otherwise is not judged. */
  expect: Exclude<Outcome, 'unjudged'>;
  cli: readonly Line[];
  shell?: readonly string[];
  /** Done before the commands. */
  first?: (session: CliSession) => Promise<Action[]>;
  /** Other names that records may give the user. */
  aliases?: readonly string[];
}

export type Login = SshCredential & Pick<User, 'role' | 'aliases' | 'isShared'>;

export function sshParts(
  login: Login,
  ends: SocketEnds,
  aliases: readonly string[] = [],
): Pick<Connection, 'user' | 'ends' | 'methods'> {
  const hasCertificate = 'certificate' in login;
  const user = {
    username: login.username,
    role: login.role,
    aliases: [...(login.aliases ?? []), ...aliases, ...(hasCertificate ? [CERTIFICATE_ID] : [])],
    isShared: login.isShared,
  };
  return {
    user,
    ends,
    methods: hasCertificate ? [AuthnType.SSHCERT] : isByKey(login) ? [AuthnType.SSHKEY] : PASSWORD_METHODS,
  };
}

export async function sshSession(dut: Dut, login: Login, script: Script): Promise<Connection> {
  const session = await sessionOver(dut, await dut.ssh.logIn(login), login, script);
  await session.type();
  return session.end();
}

export interface OpenSession {
  /** Types the whole script. */
  type(): Promise<void>;
  end(): Promise<Connection>;
}

export async function sessionOver(
  dut: Dut,
  connection: SshConnection,
  login: Login,
  script: Script,
): Promise<OpenSession> {
  const cli = new CliSession(await connection.openTerminal(), dut.profile.cli);
  await cli.start();
  const actions: Action[] = [];
  return {
    async type() {
      actions.push(...(await typeScript(dut, cli, script)));
    },
    async end() {
      await cli.exit();
      await connection.close();
      actions.push(commandFor(dut.profile.cli.exit, CmdServiceType.CLI, 'unjudged'));
      const parts = sshParts(login, connection.ends, script.aliases);
      return { ...parts, label: script.label, style: 'terminal', isAdmitted: true, actions };
    },
  };
}

export function sshLogin(dut: Dut, account: Account): Promise<Connection> {
  return sshSession(dut, account, { label: 'accepted SSH login', expect: 'permitted', cli: [] });
}

export async function sshExec(dut: Dut, account: Account, line: string): Promise<Connection> {
  const connection = await dut.ssh.logIn(account);
  const { output } = await connection.exec(line);
  await connection.close();
  const actions = [commandFor(line, CmdServiceType.CLI, outcomeFor(dut, output, 'permitted'))];
  return { ...sshParts(account, connection.ends), label: 'SSH exec request', style: 'exec', isAdmitted: true, actions };
}

export async function consoleSession(context: JourneyContext, account: Account, script: Script): Promise<Connection> {
  const { dut } = context;
  let actions: Action[] = [];
  const attempt = (): Promise<boolean> =>
    atConsole(context, account, async (cli) => (actions = await typeScript(dut, cli, script)));
  if (!(await dut.ssh.retry(attempt, Boolean))) throw new CannotJudge('a test account cannot log in on the console');
  actions.push(commandFor(dut.profile.cli.exit, CmdServiceType.CLI, 'unjudged'));
  return { label: script.label, style: 'console', user: account, methods: PASSWORD_METHODS, isAdmitted: true, actions };
}

async function typeScript(dut: Dut, session: CliSession, script: Script): Promise<Action[]> {
  const { cli, shell } = dut.profile;
  const commands: Action[] = [];
  async function type(line: Line, service: CmdServiceType, expected: Outcome, prompt = cli.prompt): Promise<string> {
    const command = commandFor(line, service, 'unjudged');
    const output = await session.run(command.typed, prompt);
    const outcome = isEchoedOtherwise(command.typed, output) ? 'unjudged' : outcomeFor(dut, output, expected);
    commands.push({ ...command, outcome });
    return output;
  }

  for (const line of cli.setUp) await type(line, CmdServiceType.CLI, 'unjudged');
  commands.push(...((await script.first?.(session)) ?? []));
  for (const line of script.cli) await type(line, CmdServiceType.CLI, script.expect);
  if (!shell || !script.shell?.length) return commands;

  const answer = await type(shell.enter, CmdServiceType.CLI, 'unjudged', `${shell.prompt}|${cli.prompt}`);
  if (outcomeOf(answer, cli) !== 'ran') {
    if (script.expect === 'denied') return commands;
    throw new CannotJudge(
      `the device refused "${shell.enter}". Correct profile.shell in the testbed, or set it to false`,
    );
  }
  for (const line of script.shell) await type(line, CmdServiceType.SHELL, script.expect, shell.prompt);
  await type(shell.exit, CmdServiceType.SHELL, 'unjudged');
  return commands;
}

export function commandFor(line: Line, service: CmdServiceType, outcome: Outcome): Command {
  return { kind: 'command', service, outcome, ...(typeof line === 'string' ? { typed: line, full: line } : line) };
}

/** A line editor may drop or replace what is not ASCII, and then another line has run. A faithful echo is not in the output. */
function isEchoedOtherwise(typed: string, output: string): boolean {
  const firstOdd = typed.search(/[^ -~]/);
  return firstOdd > 0 && output.includes(typed.slice(0, firstOdd));
}

function outcomeFor({ profile }: Dut, output: string, expected: Outcome): Outcome {
  const seen = { ran: 'permitted', denied: 'denied', invalid: 'unjudged' }[outcomeOf(output, profile.cli)];
  return seen === expected ? expected : 'unjudged';
}
