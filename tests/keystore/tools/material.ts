import { createPublicKey, KeyObject } from 'node:crypto';
import { memoized } from '../../../harness/kit/basics.js';
import { issue, newRoot, newTlsKey, pkcs7Der, type Identity, type TlsKey } from '../../../harness/kit/certificates.js';
import { identity, type XmlTree } from '../../../harness/kit/netconf.js';
import { publicBlobOf } from '../../../harness/kit/ssh.js';

export const CRYPTO_TYPES = 'ietf-crypto-types';
export const RFC_REVISION = ['2024-10-10'];

export type KeyKind = 'ecdsa-p256' | 'rsa-2048';

export interface Material {
  root: Identity;
  own: Identity;
  /** Has another key of the same kind. */
  stranger: Identity;
}

export const materialOf = memoized(async (kind: KeyKind): Promise<Material> => {
  const root = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'gnsi-conformance keystore root' });
  const leaf = async (commonName: string): Promise<Identity> =>
    issue(root, await newTlsKey(kind), { usage: 'server', commonName });
  return { root, own: await leaf('own'), stranger: await leaf('stranger') };
});

export function format(name: string): XmlTree {
  return identity(CRYPTO_TYPES, `${name}-format`);
}

export function privateKeyOf({ pair }: TlsKey): KeyObject {
  return KeyObject.from(pair.privateKey);
}

export function spkiOf(key: KeyObject): Buffer {
  return (key.type === 'public' ? key : createPublicKey(key)).export({ format: 'der', type: 'spki' });
}

/** The leaves of a key pair in cleartext. */
export function pairLeaves(key: KeyObject, publicForm: 'spki' | 'ssh' = 'spki'): XmlTree {
  const isRsa = key.asymmetricKeyType === 'rsa';
  return {
    'public-key-format': format(publicForm === 'ssh' ? 'ssh-public-key' : 'subject-public-key-info'),
    'public-key': publicForm === 'ssh' ? publicBlobOf(key) : spkiOf(key),
    'private-key-format': format(isRsa ? 'rsa-private-key' : 'ec-private-key'),
    'cleartext-private-key': key.export({ format: 'der', type: isRsa ? 'pkcs1' : 'sec1' }),
  };
}

export function certificateEntry(name: string, ...certificates: Identity[]): XmlTree {
  return { name, 'cert-data': pkcs7Der(certificates.map(({ der }) => der)) };
}
