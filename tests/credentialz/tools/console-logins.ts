import { withoutFeature, type JourneyContext, type Judge } from '../../../harness/kit/journey.js';
import { atConsole } from '../../../harness/kit/ssh.js';
import { sight } from '../../common/leaves.js';
import { credentialz } from '../requirements.js';
import type { Grant } from './grants.js';
import { fateOf } from './logins.js';
import { judgeLoginCounter } from './telemetry.js';

export interface ConsoleLogin {
  username: string;
  password: string;
}

export function consoleLoginOf({ login }: Grant): ConsoleLogin {
  if (!('password' in login)) throw new Error('only a password logs in on the console');
  return login;
}

export async function expectOnConsole(
  context: JourneyContext,
  check: Judge,
  login: ConsoleLogin,
  isDue: boolean,
): Promise<boolean> {
  if (!context.dut.config.console) {
    check.skip(withoutFeature(context.dut, 'console'));
    return false;
  }
  const attempt = (): Promise<boolean> => atConsole(context, login);
  const isAdmitted = isDue ? await context.dut.ssh.retry(attempt, Boolean) : await attempt();
  return check.holds(isAdmitted === isDue, fateOf(isDue), fateOf(isAdmitted));
}

export async function judgeConsoleCounters(context: JourneyContext, login: ConsoleLogin): Promise<void> {
  const { dut, accounts, check } = context;
  const row = credentialz.telemetry.consoleCounters;

  const state = '/system/console/state';
  const wrong = { ...login, password: accounts.newPassword() };
  const causes = {
    'access-accept': () => atConsole(context, login),
    'access-reject': async () => (await atConsole(context, login)) && !(await atConsole(context, wrong)),
  };
  for (const [event, cause] of Object.entries(causes)) {
    if (!(await judgeLoginCounter(context, row, `${state}/counters`, event, cause))) return;
  }
  const enabled = await sight(dut, `${state}/enabled`);
  if (enabled.value !== undefined) check(row, 'enabled').on(enabled).equal(enabled.value, 'true');
}
