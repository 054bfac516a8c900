// Commands as the testbed's account.
import { lateWritesOf } from '../clients/common/late-writes.js';
import type { SshConnection } from '../clients/ssh/connection.js';
import { CliSession, outcomeOf } from '../clients/terminal/cli.js';
import type { Dut } from '../dut/dut.js';
import { CannotJudge } from '../support/errors.js';
import { withoutCliSecrets } from '../support/named-secrets.js';

/** One exec request. */
export async function execute(dut: Dut, script: string): Promise<void> {
  const connection = await logIn(dut);
  const { output, exitStatus } = await connection.exec(script).catch((error: unknown) => unanswered(dut, error));
  await connection.close();
  if (exitStatus || outcomeOf(output, dut.profile.cli) !== 'ran')
    throw new CannotJudge(`the device refused the commands of an ssh-exec step: ${output.trim()}`);
}

export class NotShown extends CannotJudge {}

/** For a command that only shows something. Its exit status may just say that there is nothing. */
export async function outputOf(dut: Dut, command: string): Promise<string> {
  const connection = await logIn(dut);
  const { output } = await connection.exec(command, 'size');
  await connection.close();
  if (outcomeOf(output, dut.profile.cli) !== 'ran')
    throw new NotShown(`the device refused "${command}": ${withoutCliSecrets(output.trim())}`);
  return output;
}

export async function proveLogin(dut: Dut): Promise<void> {
  await (await logIn(dut)).close();
}

/** Each line at a prompt, for a CLI whose configuration mode takes no exec request. */
export async function typeLines(dut: Dut, text: string): Promise<void> {
  const { cli } = dut.profile;
  const connection = await logIn(dut);
  try {
    const session = new CliSession(await connection.openTerminal(), cli);
    await session.start();
    for (const line of [...cli.setUp, ...text.trim().split('\n')]) {
      const output = await session.run(line.trim()).catch((error: unknown) => unanswered(dut, error));
      if (outcomeOf(output, cli) !== 'ran')
        throw new CannotJudge(`the device refused a line of an ssh-cli step: ${output.trim()}`);
    }
    await session.exit();
  } finally {
    await connection.close();
  }
}

function unanswered(dut: Dut, error: unknown): never {
  lateWritesOf(dut).noteUnanswered(dut);
  throw error;
}

function logIn({ config: { sshLogin }, ssh }: Dut): Promise<SshConnection> {
  if (!sshLogin)
    throw new CannotJudge('a step over SSH needs a username in the testbed, with a password, ssh.key or ssh.agent');
  return ssh.logIn(sshLogin);
}
