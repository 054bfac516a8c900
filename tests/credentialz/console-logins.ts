import { atConsole, NO_CONSOLE } from '../../harness/dut/console.js';
import type { Judge } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { fateOf } from './logins.js';

export async function expectOnConsole(
  context: JourneyContext,
  check: Judge,
  login: { username: string; password: string },
  isDue: boolean,
): Promise<boolean> {
  if (!context.dut.config.console) {
    check.skip(NO_CONSOLE);
    return false;
  }
  const attempt = (): Promise<boolean> => atConsole(context, login);
  const isAdmitted = isDue ? await context.dut.ssh.retry(attempt, Boolean) : await attempt();
  return check.holds(isAdmitted === isDue, fateOf(isDue), fateOf(isAdmitted));
}
