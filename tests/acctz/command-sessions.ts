// The visits in which a user types commands.
import {
  AuthnDetail_AuthnType as AuthnType,
  CommandService_CmdServiceType as CmdServiceType,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { LoginRefused } from '../../harness/clients/ssh/connection.js';
import { CliSession, outcomeOf } from '../../harness/clients/terminal/cli.js';
import type { Account } from '../../harness/dut/accounts.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CannotJudge } from '../../harness/support/errors.js';
import type { Command, Connection, Outcome } from './visit.js';

/** The suite cannot see whether a remote AAA server checked the password. */
export const PASSWORD_METHODS = [AuthnType.PASSWORD, AuthnType.PAP, AuthnType.CHAP];

type Line = string | { typed: string; full: string };

export interface Script {
  label: string;
  /** What the profile says will happen. A command that fares otherwise is not judged. */
  expect: Exclude<Outcome, 'unjudged'>;
  cli: readonly Line[];
  shell?: readonly string[];
}

export async function sshSession(dut: Dut, account: Account, script: Script): Promise<Connection> {
  const connection = await dut.ssh.logIn(account);
  const cli = new CliSession(await connection.openTerminal(), dut.profile.cli);
  await cli.start();
  const actions = await typeScript(dut, cli, script);
  await cli.exit();
  await connection.close();
  actions.push(commandFor(dut.profile.cli.exit, CmdServiceType.CLI, 'unjudged'));
  return {
    label: script.label,
    style: 'terminal',
    user: account,
    ends: connection.ends,
    methods: PASSWORD_METHODS,
    isAdmitted: true,
    actions,
  };
}

export async function sshExec(dut: Dut, account: Account, line: string): Promise<Connection> {
  const connection = await dut.ssh.logIn(account);
  const { output } = await connection.exec(line);
  await connection.close();
  const actions = [commandFor(line, CmdServiceType.CLI, outcomeFor(dut, output, 'permitted'))];
  return {
    label: 'SSH exec request',
    style: 'exec',
    user: account,
    ends: connection.ends,
    methods: PASSWORD_METHODS,
    isAdmitted: true,
    actions,
  };
}

export async function sshWithWrongPassword(dut: Dut, account: Account, password: string): Promise<Connection> {
  const attempt = await dut.ssh.tryLogIn({ username: account.username, password });
  if (!(attempt instanceof LoginRefused))
    throw new CannotJudge('the device let a user in over SSH with a wrong password');
  return {
    label: 'SSH login with a wrong password',
    style: 'terminal',
    user: account,
    ends: attempt.ends,
    methods: PASSWORD_METHODS,
    isAdmitted: false,
    actions: [],
  };
}

async function typeScript(dut: Dut, session: CliSession, script: Script): Promise<Command[]> {
  const { cli, shell } = dut.profile;
  const commands: Command[] = [];
  async function type(line: Line, service: CmdServiceType, expected: Outcome, prompt = cli.prompt): Promise<string> {
    const command = commandFor(line, service, 'unjudged');
    const output = await session.run(command.typed, prompt);
    commands.push({ ...command, outcome: outcomeFor(dut, output, expected) });
    return output;
  }

  for (const line of cli.setUp) await type(line, CmdServiceType.CLI, 'unjudged');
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

function commandFor(line: Line, service: CmdServiceType, outcome: Outcome): Command {
  return { kind: 'command', service, outcome, ...(typeof line === 'string' ? { typed: line, full: line } : line) };
}

function outcomeFor({ profile }: Dut, output: string, expected: Outcome): Outcome {
  const seen = { ran: 'permitted', denied: 'denied', invalid: 'unjudged' }[outcomeOf(output, profile.cli)];
  return seen === expected ? expected : 'unjudged';
}
