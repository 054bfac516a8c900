// Host requests that a device has reason to reject.
import type { KeyKind } from '../../../harness/kit/ssh.js';
import { KeyType } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { caChange, generateChange, serverKeysChange, type HostChange } from '../tools/host-changes.js';
import type { Authority, Key } from '../tools/keys.js';

const NO_KEY = Buffer.from('AAAA-this-is-no-key');

/** Valid entries, to stand around the invalid one. */
export interface Material {
  cas: Authority[];
  hostKeys: Key[];
  kinds: KeyKind[];
}

/** Each has an invalid entry at that index of its list. */
export const INVALID_HOST_REQUESTS: Record<string, (material: Material, index: number) => HostChange> = {
  'a malformed CA key': ({ cas }, index) => withMalformedCa(cas, index),
  'a malformed private key'({ hostKeys }, index) {
    const change = serverKeysChange(...hostKeys.map((key) => ({ key })));
    const { request } = change.forms[0];
    if (request?.case === 'serverKeys') request.value.authArtifacts?.splice(index, 0, { privateKey: NO_KEY });
    return change;
  },
  'the key kind UNSPECIFIED': ({ kinds }, index) =>
    generateChange(...kinds.slice(0, index), 'unspecified', ...kinds.slice(index)),
};

export function withMalformedCa(cas: readonly Authority[], index: number): HostChange {
  const change = caChange(...cas);
  const { request } = change.forms[0];
  if (request?.case === 'sshCaPublicKey')
    request.value.sshCaPublicKeys?.splice(index, 0, { publicKey: NO_KEY, keyType: KeyType.ED25519 });
  return change;
}
