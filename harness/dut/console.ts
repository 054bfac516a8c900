import type { CliSession } from '../clients/terminal/cli.js';
import { SerialConsole } from '../clients/terminal/console.js';
import type { Changes } from '../safety/changes.js';
import type { Change } from '../safety/changes.js';
import type { Dut } from './dut.js';
import { withoutFeature } from './features.js';

export function openConsole(dut: Dut): Promise<SerialConsole> {
  if (!dut.config.console) throw withoutFeature(dut, 'console');
  return SerialConsole.open(dut.config.console, dut.profile, dut);
}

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
