import * as z from 'zod';
import {
  choice,
  count,
  flag,
  listOf,
  numeric,
  orFalse,
  pattern,
  port,
  seconds,
  section,
  text,
} from '../support/schema-fields.js';
import { containerSchema } from './container-schema.js';

const command = text.regex(/^\P{Cc}*$/u, 'must be one line without control characters.');
const commands = listOf(command);

export const stepSchema = z.discriminatedUnion(
  'do',
  [
    section({ do: z.enum(['gnmi-update', 'gnmi-replace']), path: text, json: text, origin: text.optional() }),
    section({ do: z.literal('gnmi-delete'), path: text, origin: text.optional() }),
    section({ do: z.enum(['gnmi-cli', 'ssh-exec', 'ssh-cli']), text }),
  ],
  { error: 'must be a step whose "do" is gnmi-update, gnmi-replace, gnmi-delete, gnmi-cli, ssh-exec or ssh-cli.' },
);

export const showingSchema = z.discriminatedUnion(
  'read',
  [
    section({ read: z.literal('gnmi'), path: text, origin: text.optional() }),
    section({ read: z.literal('ssh-exec'), text, lines: pattern.optional().describe('Only lines that match count.') }),
  ],
  { error: 'must be a place whose "read" is gnmi or ssh-exec.' },
);

const shows = listOf(showingSchema)
  .min(1, 'must not be empty.')
  .optional()
  .describe(
    "Where steps in the device's own syntax show. It has to read the same after the undo as before the change. Default: the OpenConfig path.",
  );

const accountRecipe = section({
  create: listOf(stepSchema).describe('{username} and {password} are filled in.'),
  remove: listOf(stepSchema).describe('Must also succeed if the account was never made.'),
  shows,
  password: choice(['credentialz', 'steps']).optional().describe('What sets the password. Default: credentialz.'),
  role: text.optional().describe('The role name that accounting records have to contain.'),
});

const serverRecipe = section({
  name: text.regex(/^[\w.-]+$/, 'must be a name of letters, digits, "_", "." and "-".'),
  port: count.describe('0 lets the device choose, and reads state/port.'),
  reachAt: port.optional().describe('The port to dial, if a port forward lies between.'),
  create: listOf(stepSchema).describe(
    'Starts the server, bound to a profile. {name}, {port} and {profile} are filled in.',
  ),
  remove: listOf(stepSchema).describe('Must also succeed if the server was never made.'),
  shows,
});

const sshStep = section({ do: choice(['ssh-exec', 'ssh-cli']), text });

const managementRecipe = section({
  name: text
    .optional()
    .describe('Its name under /system/grpc-servers. Default: the one with the gNSI port, or the only one.'),
  profile: text.optional().describe('The SSL profile that it uses. Default: what the device reports.'),
  bind: listOf(stepSchema)
    .optional()
    .describe('Binds {profile} to the server {name}. Without it, the profile in use is rotated in place.'),
  save: listOf(sshStep).optional().describe('Copies what a rotation in place would replace.'),
  restore: listOf(sshStep)
    .min(1, 'must not be empty.')
    .describe('Brings back the profile {original} on the server {name}, or what was saved, without using gRPC.'),
  discard: listOf(sshStep).optional().describe('Removes what was saved. Must also succeed if nothing was.'),
});

const removal = orFalse(listOf(stepSchema)).describe("The vendor's way to remove the policy, which gNSI lacks.");

const webRecipe = section({
  service: choice(['restconf', 'webui']),
  method: text.regex(/^[A-Z]+$/, 'must be an HTTP method, such as GET.').optional(),
  path: text.regex(/^\/[!-~]*$/, 'must start with "/" and be URL-encoded.'),
  headers: z.record(z.string().regex(/^[\w-]+$/), command).optional(),
  body: text.optional(),
});

const escalation = section({
  account: accountRecipe.describe('A user with low privilege.'),
  command,
  secretPrompt: pattern,
  refusal: pattern.describe('Matches the answer to a wrong secret.'),
  secret: command.optional().describe("Default: the testbed's password."),
  role: text.optional().describe('What records have to give as the new level.'),
});

const shell = section({
  enter: command.describe('The CLI command that starts the shell.'),
  exit: command,
  prompt: pattern,
  permitted: commands,
  denied: commands.describe('Harmless commands that the restricted account may not run.'),
});

const GAPS = [
  'grpc',
  'openconfig',
  'ssh',
  'roles',
  'limits',
  'acctz',
  'authz',
  'certz',
  'spareServer',
  'credentialz',
  'pathz',
] as const;
export type Gap = (typeof GAPS)[number];

const remedy = listOf(
  z.union([text, section({ line: text, replaces: text.describe('The setting that the line overwrites.') })], {
    error: 'must be a line, or a "line" with what it "replaces".',
  }),
);
export type Remedy = z.output<typeof remedy>;

const rate = numeric(z.number().positive().max(1e6));

const encoding = choice(['JSON_IETF', 'JSON', 'PROTO']);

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
    revocation: seconds.describe('For a CRL to take effect. Some servers read theirs only once a minute.'),
    samples: seconds.describe('Silence that shows that no more samples of test frames will come.'),
    streamEnd: seconds.describe('For the device to end a rotation that the client has half-closed.'),
    ban: seconds.describe("For the device to lift a ban on this machine's address."),
    keyGeneration: seconds,
    reboot: seconds,
    boot: seconds.describe('For a container to come up.'),
    idleRotation: seconds.describe('How long a rotation is left waiting, under --slow.'),
    idleCollector: seconds.describe('How long a collector stays silent, under --slow.'),
    journey: seconds.describe('For one whole journey.'),
  }),
  limits: section({
    rpcsPerMinute: orFalse(count).describe("The device's rate limit, which the suite keeps below."),
    sshConnectionsPerMinute: orFalse(count).describe('The same for new SSH connections. A lower one is learnt.'),
    grpcConnectionsPerMinute: orFalse(count).describe('The same for new gRPC connections. A lower one is learnt.'),
    failedLoginsPerMinute: z
      .union([rate, choice(['auto']), flag.pipe(z.literal(false))], {
        error: 'must be a number above 0, auto or false.',
      })
      .describe(
        "How many the device takes from one address. auto goes by the SSH server's release, and false says that this machine is exempt.",
      ),
  }),
  gnmi: section({
    configType: choice(['ALL', 'CONFIG']).describe('The type of a Get of configuration.'),
    stateType: choice(['ALL', 'STATE', 'OPERATIONAL']).describe('The type of a Get of state.'),
    getEncoding: encoding,
    subscribeEncoding: encoding,
    setEncoding: encoding,
  })
    .partial()
    .describe('What is tried first when the dialect is learnt.'),
  container: containerSchema,
  remedies: section(Object.fromEntries(GAPS.map((gap) => [gap, remedy])) as Record<Gap, typeof remedy>)
    .partial()
    .describe('The configuration lines that "doctor" suggests for each gap that it has seen.'),
  accounts: section({ admin: orFalse(accountRecipe), restricted: orFalse(accountRecipe) }),
  cli: section({
    prompt: pattern.describe('Matches the last line of output when the CLI waits for a command.'),
    pager: pattern.describe('Matches the last line of output when a pager waits for a key.'),
    logMessage: orFalse(pattern).describe(
      'Matches the start of a log message, which is ignored up to the end of its line.',
    ),
    syntaxError: pattern,
    denial: orFalse(pattern).describe('Matches an authorization error, and never a syntax error.'),
    setUp: commands.describe('Typed at the start of each session, such as to turn the pager off.'),
    exit: command,
    permitted: commands,
    denied: commands.describe('Harmless commands that the restricted account may not run.'),
    oversized: orFalse(command).describe('A harmless command that still runs when {text} is 2,000 characters.'),
    abbreviated: listOf(section({ typed: command, full: command })),
    describe: commands.describe(
      'Commands that give the interface {name} the description {text}, and return to the first prompt.',
    ),
  }),
  console: section({ loginPrompt: pattern, passwordPrompt: pattern }),
  certz: section({
    servers: listOf(serverRecipe).describe('Spare gRPC servers, which test profiles are bound to.'),
    sparePort: port.optional().describe('The port of the first spare server, in place of the one in its recipe.'),
    management: orFalse(managementRecipe).describe(
      'How test profiles get onto the management server and off it again, where no spare server can be had.',
    ),
    mutualTls: z
      .union([flag.pipe(z.literal(true)), choice(['auto'])])
      .describe('true if they are set to require client certificates.'),
    keyType: choice(['rsa-2048', 'ecdsa-p256']).describe('For journeys that are not about key types.'),
  }),
  authz: section({ removal }),
  pathz: section({
    removal,
    user: choice(['username', 'spiffe']).describe(
      'What the device takes for the user: the username metadata, or the SPIFFE ID.',
    ),
    origin: z.string().describe('The origin of paths in rules, probes and the calls of test users.'),
    fullAccess: listOf(text).describe('Users who keep full access if a policy has to stay on a device that had none.'),
  }),
  keychain: section({
    assumed: flag.describe('true if the device has the model without announcing it.'),
    baseline: orFalse(section({ ids: listOf(text).length(3, 'must have three ids.'), algorithm: text })).describe(
      'For a device that takes neither of the usual shapes.',
    ),
    encryptedSecret: z
      .union([flag.pipe(z.literal(false)), text])
      .describe('A secret in the encrypted form that the device wants.'),
  }),
  netconf: section({
    untrusted: flag.describe(
      'true if the restricted account has no NACM rule, no recovery status and no right to 6TiSCH keys.',
    ),
    countersWrapped: flag.describe('true if a 6TiSCH packet counter has wrapped.'),
  }),
  accounting: section({
    netconf: flag.describe('Whether NETCONF requests are accounted.'),
    startStop: z.union([flag, choice(['auto'])]).describe('Whether logins and logouts are recorded.'),
    history: flag.describe('Whether records are kept for later subscriptions.'),
    roles: flag.describe('Whether users have roles or levels.'),
    grpc: listOf(choice(['gnmi', 'gnoi', 'gnsi', 'gribi', 'p4rt'])).describe('The gRPC services that are accounted.'),
    stampDelay: seconds.describe('How long after an action its record may be stamped.'),
    oversizeBytes: count.describe('The size of an oversized gNMI Set.'),
    closedToRestricted: flag.describe('true if the restricted account is set up so that it may not subscribe.'),
    maxEvents: count.describe('How many RPCs may be made to overflow the history.'),
    exec: flag.describe('Whether commands sent as SSH exec requests are accounted.'),
  }),
};

const whole = {
  interfaces: listOf(text).describe('Two interfaces whose description may be changed. Default: the first two.'),
  accountLists: listOf(showingSchema).describe(
    'Where accounts show that OpenConfig does not list, so that those of another run are found by their names.',
  ),
  web: listOf(webRecipe).describe('Harmless HTTPS requests that are accounted, and denied to the restricted account.'),
  escalation: orFalse(escalation).describe('An authenticated privilege change that is accounted.'),
  aaaOutage: orFalse(section({ create: listOf(stepSchema), remove: listOf(stepSchema), shows })).describe(
    'Leaves SSH logins with only an unreachable AAA server, and no fallback.',
  ),
  saveConfig: listOf(stepSchema).describe('Makes the configuration outlive a reboot, where that needs a command.'),
  testerNames: listOf(text).describe("Further names under which the device knows the testbed's gRPC client."),
  tlsGroups: listOf(choice(['P-256', 'P-384', 'P-521', 'X25519', 'X448'])).describe(
    "The key exchange groups that gRPC connections offer, in order. Default: those of this host's OpenSSL.",
  ),
  glome: orFalse(section({ key: text, keyVersion: count, urlPrefix: text })).describe('The fields of a GLOME request.'),
  gnsiVersion: text.regex(/^v?\d+\.\d+\.\d+$/, 'must be a gNSI release, such as 1.9.1.'),
  lacks: listOf(
    choice([
      'acctz',
      'authz',
      'certz',
      'credentialz',
      'pathz',
      'keychain',
      'netconf',
      'ssh',
      'gnoi',
      'gribi',
      'p4rt',
      'console',
      'dual-stack',
      'escalation',
      'remote-aaa',
    ]),
  ).describe('Services and features that the device is without, so that their rows do not apply.'),
  shell: orFalse(shell).describe('false if there is no shell, or it is not accounted.'),
};

export const SECTION_NAMES = Object.keys(sections) as (keyof typeof sections)[];

export const profileOverridesSchema = section({
  ...whole,
  ports: sections.ports.partial(),
  deadlines: sections.deadlines.partial(),
  limits: sections.limits.partial(),
  gnmi: sections.gnmi,
  container: sections.container,
  remedies: sections.remedies,
  accounts: sections.accounts.partial(),
  cli: sections.cli.partial(),
  console: sections.console.partial(),
  accounting: sections.accounting.partial(),
  keychain: sections.keychain.partial(),
  netconf: sections.netconf.partial(),
  certz: sections.certz.partial(),
  authz: sections.authz.partial(),
  pathz: sections.pathz.partial(),
}).partial();

export type Profile = z.output<z.ZodObject<typeof sections & typeof whole>>;
export type ProfileOverrides = z.output<typeof profileOverridesSchema>;
export type ConfigStep = z.output<typeof stepSchema>;
export type Showing = z.output<typeof showingSchema>;
export type AccountRecipe = z.output<typeof accountRecipe>;
export type WebRecipe = z.output<typeof webRecipe>;
export type ServerRecipe = z.output<typeof serverRecipe>;
export type ManagementRecipe = z.output<typeof managementRecipe>;
/** What a journey can need. No device can be declared to lack `grpc`, which stands for any gRPC service. */
export type Service = Profile['lacks'][number] | 'grpc';
