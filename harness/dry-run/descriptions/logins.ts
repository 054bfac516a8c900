// Accounts, and what is done with them.
import { USER } from '../../platforms/recipes.js';
import type { AccountRecipe } from '../../platforms/schema.js';
import type { DutConfig } from '../../testbed/dut-config.js';
import type { Description, Descriptions } from './model.js';
import { listedSteps, sent } from './steps.js';

type Form =
  | 'account'
  | 'account:restricted'
  | 'account:escalation'
  | 'credentials'
  | 'failed-logins'
  | 'commands'
  | 'console-session'
  | 'aaa-outage';

export function loginChanges(config: DutConfig): Descriptions<Form> {
  const { accounts, escalation, aaaOutage } = config.profile;
  const named = Object.values(config.accounts).map(({ username }) => username);
  return {
    account: accountChange('Test accounts with full rights', accounts.admin),
    'account:restricted': accountChange('Test accounts with restricted rights', accounts.restricted),
    'account:escalation': accountChange('A test account that raises its privilege', escalation && escalation.account),
    credentials: {
      title: 'Credentials of test accounts',
      does: "Sets and rotates the passwords, keys and principals of the run's own accounts, and of no other. Such an account asks for SSH forwarding on the device's own loopback, and gives it back unused.",
      steps: [...sent('credentialz', 'RotateAccountCredentials'), ...sent('gNMI Set', `${USER}/config`)],
      noticedBy: 'Whoever rotates account credentials at the same moment is refused as busy.',
      undo: 'They go with their accounts.',
    },
    'failed-logins': {
      title: 'Failed logins',
      does: "Logs in with wrong passwords, keys and certificates, as test accounts and under names that no account has. Never as the testbed's own account, for which SSH is only asked whether a test key would do.",
      steps: sent('also as the existing account', ...named),
      noticedBy: "Whatever watches for failed logins, and may block this machine's address or lock such an account.",
      undo: 'They change no setting.',
    },
    commands: {
      title: 'Commands that the profile calls harmless',
      does: 'Enters these, and one word that is no command, only to have them accounted or to see which one runs.',
      steps: commandsOf(config),
      noticedBy: 'Collectors of accounting records.',
      undo: 'They are taken to change no setting.',
    },
    'console-session': {
      title: 'Sessions on the serial console',
      does: 'Logs in on the console, if that shows a login prompt.',
      noticedBy: 'Whoever wants the console meanwhile.',
      undo: 'It logs out.',
    },
    'aaa-outage': {
      title: 'An outage of AAA',
      does: 'Leaves SSH logins with only an unreachable AAA server, for a few attempts.',
      steps: listedSteps(aaaOutage && aaaOutage.create),
      noticedBy: 'Everybody who logs in over SSH meanwhile is refused.',
      undo: 'A step with a path gives way to the value that was read there first.',
      undoSteps: listedSteps(aaaOutage && aaaOutage.remove),
    },
  };
}

function accountChange(title: string, given: AccountRecipe | false): Description {
  const recipe = given || undefined;
  const password =
    recipe?.password === 'steps' ? [] : sent('credentialz', 'RotateAccountCredentials: {username}, {password}');
  return {
    title,
    does: 'Makes accounts named gnsi + 8 hex digits, with random passwords.',
    steps: [...listedSteps(recipe?.create), ...password],
    noticedBy: 'Whatever watches the configuration.',
    undo: 'Removed when the journey ends. These steps are also tried beforehand, on a name that no account has.',
    undoSteps: listedSteps(recipe?.remove),
  };
}

function commandsOf({ profile, https }: DutConfig): Description['steps'] {
  const { cli, shell, escalation, web } = profile;
  const abbreviations = cli.abbreviated.map(({ typed }) => typed);
  const others = [cli.oversized, escalation && escalation.command].filter((line) => line !== false);
  return [
    ...sent('CLI', ...cli.setUp, ...cli.permitted, ...cli.denied, ...abbreviations, ...others),
    ...(shell ? sent('shell', shell.enter, ...shell.permitted, ...shell.denied) : []),
    ...(https ? sent('HTTPS', ...web.map(({ method = 'GET', path }) => `${method} ${path}`)) : []),
  ];
}
