import type { Certificate } from '../ssh-keys/certificate.js';
import type { KeyOption } from '../ssh-keys/key-options.js';
import { matchesGlob } from '../ssh-keys/patterns.js';
import { WireReader } from '../ssh-keys/wire-reader.js';

/** A HIBA identity or grant, in format 1: the revision that gNSI pins. */
export interface HibaExtension {
  version: number;
  minVersion: number;
  pairs: [key: string, value: string][];
}

export interface HibaRequest {
  account: string;
  hostname: string;
  certificate: Certificate;
  /** Seconds since the epoch. */
  now: bigint;
}

const MAGIC = 0x48494241;
const FORMAT = 1;
const IDENTITY = { name: 'identity@hibassh.dev', type: 0x69 };
const GRANT = { name: 'grant@hibassh.dev', type: 0x67 };
const GRANT_ONLY_KEYS = /^(role|hostname|validity|options|!.*)$/;
const OPTIONS_TEXT = /^(?:[^"\s]|"[^"\n]*")*$/;

export function identityOf(hostCertificate: Certificate | undefined): HibaExtension | undefined {
  const [identity, ...others] = (hostCertificate && decodeAll(hostCertificate, IDENTITY)) ?? [];
  const keys = identity?.pairs.map(([key]) => key) ?? [];
  const isSound =
    others.length === 0 && new Set(keys).size === keys.length && !keys.some((key) => GRANT_ONLY_KEYS.test(key));
  return isSound ? identity : undefined;
}

/** None if any of them is malformed. */
export function grantsOf(userCertificate: Certificate): HibaExtension[] {
  const grants = decodeAll(userCertificate, GRANT) ?? [];
  const isSound = (grant: HibaExtension): boolean =>
    valuesOf(grant, 'validity').every((value) => /^\d+$/.test(value)) &&
    valuesOf(grant, 'options').every((value) => OPTIONS_TEXT.test(value));
  return grants.every(isSound) ? grants : [];
}

export function grantMatches(grant: HibaExtension, identity: HibaExtension, request: HibaRequest): boolean {
  const { account, hostname, certificate, now } = request;
  const satisfies = (key: string, value: string): boolean => {
    if (key === 'options') return true;
    if (key === 'validity') return now <= certificate.validAfter + BigInt(value);
    if (key === 'hostname') return value === hostname;
    if (key === 'role') return value === '@PRINCIPALS' ? certificate.principals.includes(account) : value === account;
    return valuesOf(identity, key).some((own) => matchesGlob(value, own));
  };
  return (
    grant.minVersion <= identity.version &&
    identity.minVersion <= grant.version &&
    grant.pairs.every(([key]) => valuesOf(grant, key).some((value) => satisfies(key, value)))
  );
}

export function optionsOf(grant: HibaExtension): KeyOption[] {
  const options = valuesOf(grant, 'options').join(',');
  return [...options.matchAll(/([^,="]+)(?:="([^"]*)")?/g)].map(([, name = '', value = '']) => ({
    name: name.toLowerCase(),
    value,
  }));
}

function valuesOf({ pairs }: HibaExtension, wanted: string): string[] {
  return pairs.filter(([key]) => key === wanted).map(([, value]) => value);
}

function decodeAll(certificate: Certificate, kind: typeof GRANT): HibaExtension[] | undefined {
  const decoded = certificate.extensions
    .get(kind.name)
    ?.split(',')
    .map((word) => decode(word, kind.type));
  return decoded?.every((extension) => extension !== undefined) ? decoded : undefined;
}

function decode(base64: string, type: number): HibaExtension | undefined {
  try {
    const reader = new WireReader(Buffer.from(base64, 'base64'));
    if (reader.uint32() !== MAGIC || reader.uint32() !== type) return undefined;
    const [version, minVersion, count] = [reader.uint32(), reader.uint32(), reader.uint32()];
    const pairs = reader.all((pair): [string, string] => [pair.text(), pair.text()]);
    const isSound = minVersion <= FORMAT && pairs.length === count && !pairs.flat().join('').includes('\0');
    return isSound && pairs.some(([key]) => key === 'domain') ? { version, minVersion, pairs } : undefined;
  } catch {
    return undefined;
  }
}
