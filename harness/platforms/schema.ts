import { z } from 'zod';
import { choice, count, flag, listOf, orFalse, pattern, port, seconds, section, text } from '../testbed/fields.js';

const command = text.regex(/^\P{Cc}*$/u, 'must be one line without control characters.');
const commands = listOf(command);

export const stepSchema = z.discriminatedUnion(
  'do',
  [
    section({ do: z.enum(['gnmi-update', 'gnmi-replace']), path: text, json: text, origin: text.optional() }),
    section({ do: z.literal('gnmi-delete'), path: text, origin: text.optional() }),
    section({ do: z.enum(['gnmi-cli', 'ssh-exec']), text }),
  ],
  { error: 'must be a step whose "do" is gnmi-update, gnmi-replace, gnmi-delete, gnmi-cli or ssh-exec.' },
);

const accountRecipe = section({
  create: listOf(stepSchema).describe('{username} and {password} are filled in.'),
  remove: listOf(stepSchema).describe('Must also succeed if the account was never made.'),
  password: choice(['credentialz', 'steps']).optional().describe('What sets the password. Default: credentialz.'),
  role: text.optional().describe('The role name that accounting records have to contain.'),
});

const shell = section({
  enter: command.describe('The CLI command that starts the shell.'),
  exit: command,
  prompt: pattern,
  permitted: commands,
  denied: commands.describe('Harmless commands that the restricted account may not run.'),
});

const sections = {
  ports: section({ gnmi: port, gnoi: port, gnsi: port, gribi: port, p4rt: port, ssh: port }),
  deadlines: section({
    connect: seconds.describe('For TCP, TLS and SSH handshakes.'),
    rpc: seconds,
    prompt: seconds.describe('For a command to finish.'),
    quiet: seconds.describe('Silence after a prompt that shows that a command without output is done.'),
    records: seconds.describe('For accounting records to arrive.'),
    replay: seconds.describe('Silence that shows that a replay of accounting records is over.'),
    settle: seconds.describe('For a change to take effect, or to show in telemetry.'),
    streamEnd: seconds.describe('For the device to end a rotation that the client has half-closed.'),
    keyGeneration: seconds,
    reboot: seconds,
    idleRotation: seconds.describe('How long a rotation is left waiting, under --slow.'),
    journey: seconds.describe('For one whole journey.'),
  }),
  accounts: section({ admin: accountRecipe, restricted: orFalse(accountRecipe) }),
  cli: section({
    prompt: pattern.describe('Matches the last line of output when the CLI waits for a command.'),
    pager: pattern.describe('Matches the last line of output when a pager waits for a key.'),
    syntaxError: pattern,
    denial: orFalse(pattern).describe('Matches an authorization error, and never a syntax error.'),
    setUp: commands.describe('Typed at the start of each session, such as to turn the pager off.'),
    exit: command,
    permitted: commands,
    denied: commands.describe('Harmless commands that the restricted account may not run.'),
    abbreviated: listOf(section({ typed: command, full: command })),
  }),
  console: section({ loginPrompt: pattern, passwordPrompt: pattern }),
  accounting: section({
    startStop: z.union([flag, choice(['auto'])]).describe('Whether logins and logouts are recorded.'),
    history: flag.describe('Whether records are kept for later subscriptions.'),
    roles: flag.describe('Whether users have roles or levels.'),
    exec: flag.describe('Whether commands sent as SSH exec requests are accounted.'),
  }),
};

const whole = {
  glome: orFalse(section({ key: text, keyVersion: count, urlPrefix: text })).describe('The fields of a GLOME request.'),
  gnsiVersion: text.regex(/^v?\d+\.\d+\.\d+$/, 'must be a gNSI release, such as 1.9.1.'),
  lacks: listOf(choice(['acctz', 'credentialz', 'ssh'])).describe('Services whose journeys are skipped.'),
  shell: orFalse(shell).describe('false if there is no shell, or it is not accounted.'),
};

/** Each key of a section can be overridden alone. Anything deeper is replaced as a whole. */
export const profileOverridesSchema = section({
  ...whole,
  ports: sections.ports.partial(),
  deadlines: sections.deadlines.partial(),
  accounts: sections.accounts.partial(),
  cli: sections.cli.partial(),
  console: sections.console.partial(),
  accounting: sections.accounting.partial(),
}).partial();

export type Profile = z.output<z.ZodObject<typeof sections & typeof whole>>;
export type ProfileOverrides = z.output<typeof profileOverridesSchema>;
export type ConfigStep = z.output<typeof stepSchema>;
export type AccountRecipe = z.output<typeof accountRecipe>;
export type Service = Profile['lacks'][number];
