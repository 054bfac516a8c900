// The algorithms that ssh2 has, but offers only when asked to.
import type { Algorithms } from 'ssh2';
import type { Offer } from './opening.js';

const LEGACY = {
  kex: ['diffie-hellman-group-exchange-sha1', 'diffie-hellman-group14-sha1', 'diffie-hellman-group1-sha1'],
  serverHostKey: ['ssh-dss'],
  cipher: ['aes256-cbc', 'aes192-cbc', 'aes128-cbc', '3des-cbc'],
  hmac: ['hmac-sha2-256-96', 'hmac-sha2-512-96', 'hmac-sha1-96', 'hmac-md5', 'hmac-md5-96'],
} as const;

/** These are always offered. People list them because OpenSSH has to be told. */
const OLD_BUT_USUAL = ['ssh-rsa', 'hmac-sha1'] as const;

export const LEGACY_ALGORITHMS = [...Object.values(LEGACY).flat(), ...OLD_BUT_USUAL];

type Kind = keyof typeof LEGACY;

export function legacyOfKind<K extends Kind>(kind: K, names: readonly string[] = []): (typeof LEGACY)[K][number][] {
  return LEGACY[kind].filter((name) => names.includes(name));
}

/** The usual ones stay preferred. */
export function withLegacy(names: readonly string[] | undefined): Algorithms | undefined {
  const appended = <K extends Kind>(
    kind: K,
  ): Record<'append' | 'prepend' | 'remove', (typeof LEGACY)[K][number][]> => ({
    append: legacyOfKind(kind, names),
    prepend: [],
    remove: [],
  });
  return names?.length ? { kex: appended('kex'), cipher: appended('cipher'), hmac: appended('hmac') } : undefined;
}

const MISMATCHES: [RegExp, name: string, kind: Kind][] = [
  [/no matching key exchange/, 'key exchange', 'kex'],
  [/no matching host key/, 'host key algorithm', 'serverHostKey'],
  [/no matching \S+ cipher/, 'cipher', 'cipher'],
  [/no matching \S+ MAC/, 'MAC', 'hmac'],
];

/** For ssh2's words that nothing was agreed. The advice covers each kind in which the server has only old algorithms. */
export function mismatchText(
  message: string,
  offer: Offer | undefined,
  allowed: readonly string[] = [],
): string | undefined {
  const [, name, kind] = MISMATCHES.find(([pattern]) => pattern.test(message)) ?? [];
  if (!offer || !kind) return undefined;
  const offered = {
    kex: offer.keyExchange,
    serverHostKey: offer.hostKey,
    cipher: offer.encryption[0],
    hmac: offer.mac[0],
  };
  const cause = `the device offers no ${name ?? ''} that the suite allows, but only ${offered[kind].join(', ')}`;
  if (legacyOfKind(kind, offered[kind]).length === 0) return `${cause}. Enable another on the device`;
  const needed = MISMATCHES.flatMap(([, , each]) =>
    each === kind || !offered[each].some((one) => USUAL.test(one)) ? legacyOfKind(each, offered[each]).slice(0, 1) : [],
  );
  return `${cause}. To allow that, set ssh.legacyAlgorithms to [${[...new Set([...allowed, ...needed])].join(', ')}]`;
}

const USUAL =
  /^(curve25519|ecdh-|diffie-hellman-group(-exchange|1[4-8])-sha(256|512)$|ssh-(rsa|ed25519)$|ecdsa-|rsa-sha2|aes\d+-(ctr|gcm@)|chacha20|hmac-sha(1|2-256|2-512)(-etm@|$))/;
