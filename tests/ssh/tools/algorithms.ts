import type { JourneyContext } from '../../../harness/kit/journey.js';
import { identity, type XmlTree } from '../../../harness/kit/netconf.js';
import type { Offer } from '../../../harness/kit/ssh.js';
import { YangModel } from '../../common/yang-model.js';

const DRAFT = '2023-12-28';

/** By their container under transport-params. These names are valid in both revisions, and none is an AEAD cipher. */
const REGISTERED = {
  'host-key': [
    'ssh-ed25519',
    'ecdsa-sha2-nistp256',
    'ecdsa-sha2-nistp384',
    'ecdsa-sha2-nistp521',
    'rsa-sha2-256',
    'rsa-sha2-512',
    'ssh-rsa',
    'ssh-dss',
    'ssh-ed448',
  ],
  'key-exchange': [
    'curve25519-sha256',
    'curve448-sha512',
    'ecdh-sha2-nistp256',
    'ecdh-sha2-nistp384',
    'ecdh-sha2-nistp521',
    'diffie-hellman-group14-sha256',
    'diffie-hellman-group16-sha512',
    'diffie-hellman-group18-sha512',
    'diffie-hellman-group-exchange-sha256',
  ],
  encryption: ['aes128-ctr', 'aes192-ctr', 'aes256-ctr', 'aes128-cbc', 'aes256-cbc', 'serpent256-ctr'],
  mac: ['hmac-sha2-256', 'hmac-sha2-512', 'hmac-sha1', 'hmac-sha1-96', 'hmac-md5'],
};

export type Kind = keyof typeof REGISTERED;
export type Lists = Partial<Record<Kind, string[]>>;
export const KINDS = Object.keys(REGISTERED) as Kind[];

export function openSshCommon(context: JourneyContext): Promise<YangModel> {
  return YangModel.open(context, 'ietf-ssh-common', ['2024-10-10', DRAFT]);
}

export async function openKeyGeneration(context: JourneyContext): Promise<YangModel> {
  const common = await openSshCommon(context);
  common.require(isDraft(common) ? 'public-key-generation' : 'asymmetric-key-pair-generation');
  return common;
}

export function isDraft(common: YangModel): boolean {
  return common.module?.revision === DRAFT;
}

/** As the IANA modules and the lists of supported algorithms call it. */
export function familyOf(kind: Kind): string {
  return kind === 'host-key' ? 'public-key' : kind;
}

/** The draft has an identity where the RFC has the name on the wire. */
export function algorithmValue(common: YangModel, kind: Kind, name: string): XmlTree {
  return isDraft(common) ? identity(`iana-ssh-${familyOf(kind)}-algs`, name) : { '#text': name };
}

/** One list, or one for each direction, without the names that only signal an extension. */
export function offered(offer: Offer, kind: Kind): string[][] {
  if (kind === 'host-key') return [offer.hostKey];
  if (kind !== 'key-exchange') return offer[kind];
  const names = offer.keyExchange.filter((name) => !/^(ext-info-|kex-strict-)/.test(name));
  return [[...new Set(names.map((name) => name.replace('curve25519-sha256@libssh.org', 'curve25519-sha256')))]];
}

/** Those that the device is known to support. */
export function usable(offer: Offer, kind: Kind): string[] {
  return REGISTERED[kind].filter((name) => offered(offer, kind).every((list) => list.includes(name)));
}

export function listText(names: readonly string[]): string {
  return names.join(', ') || 'nothing';
}
