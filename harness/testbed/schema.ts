import { isIP } from 'node:net';
import * as z from 'zod';
import { LEGACY_ALGORITHMS } from '../clients/ssh/legacy.js';
import { PLATFORM_NAMES } from '../platforms/built-in/index.js';
import { containerSchema } from '../platforms/container-schema.js';
import { profileOverridesSchema } from '../platforms/schema.js';
import { choice, flag, listOf, numeric, port, section, text } from '../support/schema-fields.js';

const host = z.preprocess(
  (value) => (typeof value === 'string' ? value.trim().replace(/^\[(.*)\]$/, '$1') : value),
  text.refine(
    (name) => isIP(name) !== 0 || /^[\w.-]+$/.test(name),
    'must be a host name or an IP address, without a port.',
  ),
);

const ipAddress = text.refine((address) => isIP(address) !== 0, 'must be an IP address.');

const pemSource = text.describe('A file, relative to the testbed, or the PEM text itself.');

const tls = section({
  ca: pemSource.optional(),
  cert: pemSource.optional(),
  key: pemSource.optional(),
  keyPassphrase: text.optional(),
  serverName: text.optional().describe("The name that the device's certificate has to hold. Default: the host."),
  verify: flag.optional().describe('false accepts any certificate from the device.'),
  fingerprint: text
    .regex(
      /^([\da-fA-F]{2}:?){31}[\da-fA-F]{2}$/,
      'must be a SHA-256 fingerprint: 64 hex digits, with or without colons.',
    )
    .optional()
    .describe('Trusts this one certificate, whatever its issuer, names and dates.'),
  legacy: flag.optional().describe('true allows TLS before 1.2, and weak ciphers and keys.'),
});

const grpcEndpoint = {
  host: host.optional(),
  port: port.optional(),
  tls: z.union([tls, flag]).optional().describe("false for plaintext; true for the system's CAs."),
  username: text.optional(),
  password: text.optional(),
  metadataLogin: flag.optional().describe('false sends no username and password: the client certificate logs in.'),
};
const service = section(grpcEndpoint).optional();

const hostKeyChecks = {
  hostKeys: listOf(text).optional().describe('Public key lines, such as "ssh-ed25519 AAAA...".'),
  hostCas: listOf(text).optional().describe('Public key lines of the CAs that may sign host certificates.'),
  knownHosts: text.optional().describe('Default: ~/.ssh/known_hosts, unless hostKeys or hostCas is given.'),
  verifyHostKey: flag.optional(),
  legacyAlgorithms: listOf(choice(LEGACY_ALGORITHMS))
    .optional()
    .describe('Old algorithms that are offered beside the usual ones.'),
};

const deviation = section({
  requirement: text,
  reason: text,
  journeys: listOf(text).optional().describe('Ids or patterns. Default: every journey.'),
});

const emptyAsMapping = (value: unknown): unknown => (value === '' || value === 'true' || value === null ? {} : value);

const account = section({
  username: text,
  password: text,
  role: text.optional().describe('The role name that accounting records have to contain.'),
}).optional();

const jumpHost = section({
  host,
  port: port.optional(),
  username: text,
  password: text.optional(),
  key: text.optional().describe('A private key file. Without it or a password, the SSH agent is used.'),
  keyPassphrase: text.optional(),
  ...hostKeyChecks,
});

const netconf = section({
  host: host.optional(),
  port: port.optional().describe('Default: 830.'),
  username: text.optional(),
  password: text.optional(),
  key: text.optional().describe('A private key file, in place of a password.'),
  keyPassphrase: text.optional(),
  ...hostKeyChecks,
  testEndpoint: section({ port, address: ipAddress.optional(), reachAt: port.optional() })
    .optional()
    .describe('A free port of the device, for an SSH endpoint that only the suite uses.'),
});

const sampling = section({
  collector: ipAddress.describe('The address of this machine to which the device sends samples.'),
  listen: ipAddress.optional().describe('Default: the collector address.'),
  port: port.optional().describe('Default: a free one.'),
  udp: section({ host: host.optional(), port }).optional().describe('Takes each test frame as one datagram.'),
  command: listOf(text)
    .min(1, 'must not be empty.')
    .optional()
    .describe('Runs here, and reads one frame in hex from each line.'),
  interface: text.optional().describe('Where test frames enter the device.'),
  layeredInterfaces: listOf(text).optional().describe('Interfaces above or below that one.'),
  forwarded: flag.optional().describe('true if the device forwards the test frames.'),
  destinationMac: text.regex(/^([\da-fA-F]{2}[:.-]?){6}$/, 'must be a MAC address.').optional(),
});

const dutSchema = section({
  platform: choice(PLATFORM_NAMES).optional(),
  host: host.optional(),
  secondHost: host.optional().describe("The device's address in the other family: IPv6 if host is IPv4."),
  username: text.optional(),
  password: text.optional(),
  https: section({ host: host.optional(), port, tls: tls.optional() })
    .optional()
    .describe('For RESTCONF and the web UI.'),
  grpc: section({
    ...grpcEndpoint,
    target: text.optional().describe('Sent as prefix.target in every gNMI request.'),
    gnmi: section({ ...grpcEndpoint, target: text.optional() }).optional(),
    gnoi: service,
    gnsi: service,
    gribi: service,
    p4rt: service,
  }).optional(),
  ssh: section({
    host: host.optional(),
    port: port.optional(),
    key: text.optional().describe("A private key file, by which the testbed's account logs in."),
    keyPassphrase: text.optional(),
    agent: flag.optional().describe("true if the SSH agent logs the testbed's account in."),
    ...hostKeyChecks,
  }).optional(),
  console: section({
    host: host.optional(),
    port,
    ssh: section({ username: text, password: text, ...hostKeyChecks })
      .optional()
      .describe("The terminal server's own login."),
  }).optional(),
  netconf: z
    .preprocess(emptyAsMapping, netconf)
    .optional()
    .describe('Without it, the journeys over NETCONF are skipped.'),
  sampling: sampling.optional(),
  addressTranslation: flag.optional().describe('true if NAT, a proxy or a port forward lies between suite and device.'),
  jumpHost: jumpHost.optional().describe('An SSH host through which every connection goes.'),
  accounts: section({ admin: account, restricted: account })
    .optional()
    .describe('Existing accounts that nobody else uses, for the journeys that only log in.'),
  profileFile: text.optional().describe('A YAML file with the keys of "profile", which overrides it.'),
  profile: profileOverridesSchema.optional(),
  container: z.preprocess(emptyAsMapping, containerSchema).optional(),
  deviations: listOf(deviation).optional(),
  embedded: z
    .preprocess(emptyAsMapping, section({ faults: listOf(text).optional(), variations: listOf(text).optional() }))
    .optional(),
});

const VERSION_RULE = { error: 'must be 1. A higher version needs a newer release of gnsi-conformance.' };

export const testbedSchema = section({
  version: numeric(z.number(VERSION_RULE).min(1, VERSION_RULE).max(1, VERSION_RULE)),
  journeyFiles: listOf(text).optional().describe('Journeys of your own, which run with the built-in ones.'),
  duts: z
    .record(text, dutSchema, { error: 'must be a mapping from a name to each device.' })
    .refine((duts) => Object.keys(duts).length > 0, 'must name at least one device.'),
});

export type DutEntry = z.output<typeof dutSchema>;
export type TlsEntry = z.output<typeof tls>;
export type HostKeyEntry = z.output<z.ZodObject<typeof hostKeyChecks>>;
export type Deviation = z.output<typeof deviation>;

export function testbedJsonSchema(): object {
  return { title: 'gnsi-conformance testbed', ...z.toJSONSchema(testbedSchema, { io: 'input', reused: 'ref' }) };
}
