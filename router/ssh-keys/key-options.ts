import { Option_StandardOption as StandardOption, type Option } from '../../proto/gen/gnsi/credentialz_pb.js';
import { invalid } from '../basics/status-error.js';
import { matchesAddressList } from './patterns.js';

/** An option of an authorized_keys line, by its keyword in lower case. */
export interface KeyOption {
  name: string;
  value: string;
}

/** What a login may do. */
export interface Permissions {
  pty: boolean;
  agentForwarding: boolean;
  x11Forwarding: boolean;
  portForwarding: boolean;
  /** Each is HOST:PORT. Without any, all are permitted. */
  permitOpen: string[];
  /** Each is [HOST:]PORT. Without any, all are permitted. */
  permitListen: string[];
  forcedCommand?: string;
}

export interface Circumstances {
  address: string;
  /** Seconds since the epoch. */
  now: bigint;
}

const keywordOf = (enumName: string): string => enumName.toLowerCase().replaceAll('_', '-');
const KEYWORDS = new Set(
  Object.keys(StandardOption)
    .filter((name) => /^[A-Z]/.test(name) && name !== 'UNSPECIFIED')
    .map(keywordOf),
);
const NEED_A_VALUE = /^(command|environment|expiry-time|from|permitlisten|permitopen|principals|tunnel)$/;

export function parseOptions(options: readonly Option[]): KeyOption[] {
  return options.map(({ key, value }) => {
    const name =
      key.case === 'id'
        ? keywordOf(`${StandardOption[key.value] as string | undefined}`)
        : `${key.value}`.toLowerCase();
    if (!KEYWORDS.has(name)) throw invalid(`the option ${name} is not known`);
    if (NEED_A_VALUE.test(name) && value === '') throw invalid(`the option ${name} needs a value`);
    if (name === 'expiry-time' && expirySeconds(value) === undefined) {
      throw invalid('expiry-time must be YYYYMMDD or YYYYMMDDHHMM[SS]');
    }
    return { name, value };
  });
}

/** Why the options rule this login out, if they do. */
export function objection(options: readonly KeyOption[], { address, now }: Circumstances): string | undefined {
  for (const { name, value } of options) {
    if (name === 'from' && !matchesAddressList(value, address)) return 'not allowed from this address';
    if (name === 'expiry-time' && now > (expirySeconds(value) ?? 0n)) return 'the key has expired';
  }
  // A certificate may bring a command of its own.
  return new Set(valuesOf(options, 'command')).size > 1 ? 'two different commands are forced' : undefined;
}

export function permissionsOf(options: readonly KeyOption[]): Permissions {
  const isLeftOn = (feature: string): boolean =>
    (options.findLast(({ name }) => [feature, `no-${feature}`, 'restrict'].includes(name))?.name ?? feature) ===
    feature;
  return {
    pty: isLeftOn('pty'),
    agentForwarding: isLeftOn('agent-forwarding'),
    x11Forwarding: isLeftOn('x11-forwarding'),
    portForwarding: isLeftOn('port-forwarding'),
    permitOpen: valuesOf(options, 'permitopen'),
    permitListen: valuesOf(options, 'permitlisten'),
    forcedCommand: valuesOf(options, 'command')[0],
  };
}

function valuesOf(options: readonly KeyOption[], keyword: string): string[] {
  return options.filter(({ name }) => name === keyword).map(({ value }) => value);
}

/** The router's time zone is UTC. */
function expirySeconds(text: string): bigint | undefined {
  const match = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?Z?$/.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour = '00', minute = '00', second = '00'] = match;
  const milliseconds = Date.parse(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
  return Number.isNaN(milliseconds) ? undefined : BigInt(milliseconds / 1000);
}
