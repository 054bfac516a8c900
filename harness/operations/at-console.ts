import type { CliSession } from '../clients/terminal/cli.js';
import { openConsole } from '../dut/console.js';
import type { Dut } from '../dut/dut.js';
import type { Change, Changes } from '../safety/changes.js';

/** Logs in on the console, does the work, and logs out. Resolves to whether the login led to a prompt. */
export async function atConsole(
  { dut, changes }: { dut: Dut; changes: Changes },
  login: { username: string; password: string },
  work?: (cli: CliSession) => Promise<unknown>,
): Promise<boolean> {
  const console = await openConsole(dut);
  // Before anything is journalled, so that an undo never ends a session that was there already.
  await console.reachLoginPrompt();
  const session: Change = {
    kind: 'console-session',
    description: `a console session of ${login.username}`,
    undo: [{ do: 'console-logout' }],
  };
  changes.anticipate(session);
  const isAdmitted = await console.logIn(login);
  if (isAdmitted) {
    await work?.(console.cli);
    await console.logOut();
  }
  changes.noteGone(session);
  await console.close();
  return isAdmitted;
}
