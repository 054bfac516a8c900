// An Ondatra binding as a testbed.
import { isDeepStrictEqual } from 'node:util';
import type { PlatformName } from '../../platforms/built-in/index.js';
import { GRPC_SERVICES } from '../../testbed/dut-config.js';
import { literal, type Duts, type Job } from '../common/importer.js';
import type { TextMessage } from '../common/message.js';
import type { Notes } from '../common/notes.js';
import { TextFormatError } from '../common/text-format.js';
import { endpointsOf, SERVICES, type Service } from './fallbacks.js';
import { mergedOptions, tlsOf, type Options, type Warn } from './options.js';

/** By the name and the number of the vendor. */
const PLATFORMS = new Map<string, PlatformName>([
  ['ARISTA', 'arista-eos'],
  ['1', 'arista-eos'],
  ['CISCO', 'cisco-iosxr'],
  ['2', 'cisco-iosxr'],
  ['JUNIPER', 'juniper-evo'],
  ['4', 'juniper-evo'],
  ['NOKIA', 'nokia-srlinux'],
  ['7', 'nokia-srlinux'],
]);

const WHY_DROPPED = new Map([
  ['ates', 'the suite uses no traffic generator'],
  ['ports', 'the suite sends no traffic'],
  ['links', 'the suite sends no traffic'],
  ['config', 'the suite pushes no configuration, so apply it yourself'],
  ['max_recv_msg_size', 'the suite reads messages of up to 64 MiB'],
]);

/** Throws a TextFormatError. `--platform` is for the devices that name no known vendor. */
export function importBinding(binding: TextMessage, path: string, { platform, notes }: Job): Duts {
  const warnings: { line: number; text: string }[] = [];
  const warn: Warn = (line, text) => warnings.push({ line, text });
  const common = binding.message('options');

  const duts = new Map<string, object>();
  for (const device of binding.messages('duts')) {
    const id = device.text('id') ?? device.text('name') ?? `dut${duts.size + 1}`;
    if (duts.has(id)) throw new TextFormatError(device.line, 'two devices have the same id. Rename one');
    duts.set(id, dutOf(device, common, { platform, warn, reference: passwordReferences(id, path, notes) }));
  }

  for (const { name, line } of binding.unread())
    warn(line, `${name} is dropped: ${WHY_DROPPED.get(name) ?? 'a testbed has no such setting'}`);
  for (const { line, text } of warnings.sort((a, b) => a.line - b.line)) notes.warn({ path, line }, text);
  return Object.fromEntries(duts);
}

interface Means {
  platform: PlatformName | undefined;
  warn: Warn;
  reference: (options: Options) => string | undefined;
}

function dutOf(device: TextMessage, common: TextMessage | undefined, { platform, warn, reference }: Means): object {
  const name = device.text('name') ?? '';
  const own = device.message('options');
  const blocks = new Map(SERVICES.map((service) => [service, device.message(service)]));
  const optionsFor = (...services: Service[]): Options => ({
    ...mergedOptions([common, own, ...services.map((service) => blocks.get(service))], warn),
    ...(!own && !common && { line: device.line }),
  });
  const known = PLATFORMS.get(device.text('vendor') ?? '') ?? platform;
  if (!known)
    warn(device.line, 'the device names no known vendor, so its platform is generic. --platform sets another');

  const endpointOf = endpointsOf({ name, line: device.line, optionsFor }, warn);
  const sshOptions = endpointOf('ssh');
  const grpcOptions = GRPC_SERVICES.map((service) => [service, endpointOf(service)] as const);
  const named = [sshOptions, ...grpcOptions.map(([, options]) => options)].filter(({ username }) => username);
  const main = named.find(({ password }) => password) ?? named[0] ?? sshOptions;
  const ssh = sshOptions.address;
  const dut = { host: ssh.host, username: literal(main.username), password: reference(main) };
  const endpoints = grpcOptions.map(([service, options]) => {
    const hasLogin = options.username !== undefined && options.password !== undefined;
    const login = hasLogin
      ? { username: literal(options.username), password: reference(options) }
      : { metadataLogin: false };
    const endpoint = { ...options.address, tls: tlsOf(options, warn), ...login };
    return [service, without(endpoint, dut)] as const;
  });

  const [first, ...others] = endpoints.map(([, endpoint]) => endpoint);
  const shared = Object.fromEntries(
    Object.entries(first ?? {}).filter(([key, value]) => others.every((other) => isDeepStrictEqual(other[key], value))),
  );
  const specific = endpoints.map(([service, endpoint]) => [service, without(endpoint, shared)] as const);
  const timeout = Math.min(86_400, Math.max(0, ...grpcOptions.map(([, options]) => options.timeout ?? 0)));
  return {
    platform: known ?? 'generic',
    ...dut,
    grpc: { ...shared, ...Object.fromEntries(specific.filter(([, rest]) => Object.keys(rest).length > 0)) },
    ssh: { port: ssh.port, ...(sshOptions.skip_verify && { verifyHostKey: false }) },
    ...(timeout > 0 && { profile: { deadlines: { rpc: timeout } } }),
  };
}

/** One variable for each different password of a device. */
function passwordReferences(id: string, path: string, notes: Notes): Means['reference'] {
  const references = new Map<string, string>();
  return ({ password, passwordLine: line = 1 }) => {
    if (password === undefined) return undefined;
    if (!references.has(password)) references.set(password, notes.password(id, { path, line }));
    return references.get(password);
  };
}

function without(settings: object, inherited: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(settings).filter(([key, value]) => !isDeepStrictEqual(inherited[key], value)),
  );
}
