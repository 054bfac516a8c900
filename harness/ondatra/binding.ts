// An Ondatra binding as a testbed.
import { isDeepStrictEqual } from 'node:util';
import { generic } from '../platforms/generic.js';
import type { PlatformName } from '../platforms/index.js';
import { GRPC_SERVICES } from '../testbed/dut-config.js';
import { TextMessage } from './message.js';
import { addressOf, mergedOptions, tlsOf, type Options, type Warn } from './options.js';
import { parseTextFormat, TextFormatError } from './text-format.js';

export interface Imported {
  duts: Record<string, object>;
  /** The environment variables that stand for passwords, each with the line of its password. */
  variables: { name: string; line: number }[];
  warnings: { line: number; text: string }[];
}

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

/** Throws a TextFormatError. `platform` is for the devices that name no known vendor. */
export function importBinding(text: string, platform?: PlatformName): Imported {
  const binding = new TextMessage(parseTextFormat(text));
  const warnings = new Map<string, Imported['warnings'][number]>();
  const warn: Warn = (line, message) => warnings.set(`${line} ${message}`, { line, text: message });
  const variables: Imported['variables'] = [];
  const common = binding.message('options');

  const duts = new Map<string, object>();
  for (const device of binding.messages('duts')) {
    const id = device.text('id') ?? device.text('name') ?? `dut${duts.size + 1}`;
    if (duts.has(id)) throw new TextFormatError(device.line, 'two devices have the same id. Rename one');
    duts.set(id, dutOf(device, common, { platform, warn, reference: passwordReferences(id, variables) }));
  }
  if (duts.size === 0) throw new TextFormatError(1, 'there are no duts. Give a .binding file');

  for (const { name, line } of binding.unread())
    warn(line, `${name} is dropped: ${WHY_DROPPED.get(name) ?? 'a testbed has no such setting'}`);
  return {
    duts: Object.fromEntries(duts),
    variables,
    warnings: [...warnings.values()].sort((a, b) => a.line - b.line),
  };
}

interface Means {
  platform: PlatformName | undefined;
  warn: Warn;
  reference: (options: Options) => string | undefined;
}

function dutOf(device: TextMessage, common: TextMessage | undefined, { platform, warn, reference }: Means): object {
  const name = device.text('name') ?? '';
  const own = device.message('options');
  const optionsFor = (service: string): Options => ({
    ...mergedOptions([common, own, device.message(service)], warn),
    ...(!own && !common && { line: device.line }),
  });
  const known = PLATFORMS.get(device.text('vendor') ?? '') ?? platform;
  if (!known)
    warn(device.line, 'the device names no known vendor, so its platform is generic. --platform sets another');

  const sshOptions = optionsFor('ssh');
  const grpcOptions = GRPC_SERVICES.map((service) => [service, optionsFor(service)] as const);
  const main =
    [sshOptions, ...grpcOptions.map(([, options]) => options)].find(({ username }) => username) ?? sshOptions;
  const ssh = addressOf(sshOptions, name, 22);
  const dut = { host: ssh.host, username: literal(main.username), password: reference(main) };
  const endpoints = grpcOptions.map(([service, options]) => {
    const hasLogin = options.username !== undefined && options.password !== undefined;
    const login = hasLogin
      ? { username: literal(options.username), password: reference(options) }
      : { metadataLogin: false };
    // Upstream's ports are those of the generic profile, whatever the vendor.
    const endpoint = { ...addressOf(options, name, generic.ports[service]), tls: tlsOf(options, warn), ...login };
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
function passwordReferences(id: string, variables: Imported['variables']): Means['reference'] {
  const names = new Map<string, string>();
  const stem = `${id.toUpperCase().replace(/\W/g, '_').replace(/^\d/, 'DUT_$&')}_PASSWORD`;
  return ({ password, passwordLine: line = 1 }) => {
    if (password === undefined) return undefined;
    if (!names.has(password)) {
      const taken = variables.filter(({ name }) => name.startsWith(stem)).length;
      const name = taken === 0 ? stem : `${stem}_${taken + 1}`;
      names.set(password, name);
      variables.push({ name, line });
    }
    return `\${${names.get(password) ?? ''}}`;
  };
}

/** A testbed would read `${` as the start of a variable. */
function literal(text: string | undefined): string | undefined {
  return text?.replaceAll('${', '$$$${');
}

function without(settings: object, inherited: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(settings).filter(([key, value]) => !isDeepStrictEqual(inherited[key], value)),
  );
}
