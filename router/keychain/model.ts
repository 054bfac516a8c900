import { createHash } from 'node:crypto';
import type { Datastore } from '../datastore/datastore.js';
import type { StateLeaf } from '../datastore/leaves.js';
import { pathOf } from '../datastore/path.js';
import { configAndState, container, inModule, leaf, list } from '../datastore/schema.js';
import { boolean, identities, oneOf, text, uint, union, type LeafType } from '../datastore/types.js';

const ALGORITHMS = [
  'CRYPTO_NONE',
  'MD5',
  'HMAC_MD5',
  'SHA_1',
  'HMAC_SHA_1',
  'HMAC_SHA_1_96',
  'HMAC_SHA_256',
  'HMAC_SHA_384',
  'HMAC_SHA_512',
  'AES_128_CMAC_96',
  'AES_128_CMAC',
  'AES_256_CMAC',
];
const SEALED = '$sealed$';

/** No protocol of the router uses a key, so it keeps only a digest. What was read can be written back. */
const secret: LeafType = {
  description: 'a string',
  parse(raw) {
    if (typeof raw !== 'string') return undefined;
    return raw.startsWith(SEALED) ? raw : SEALED + createHash('sha256').update(raw).digest('base64url');
  },
};

const lifetime = { 'start-time': leaf(uint(64)), 'end-time': leaf(uint(64)) };

const key = list(['key-id'], {
  ...configAndState({
    'key-id': leaf(union(text(/^0x([\da-fA-F]{2}){1,32}$/, 'hex digits in pairs after 0x'), uint(64))),
    'secret-key': leaf(secret),
    'crypto-algorithm': leaf(identities('openconfig-keychain-types', ...ALGORITHMS)),
  }),
  'send-lifetime': container(configAndState({ ...lifetime, 'send-and-receive': leaf(boolean) })),
  'receive-lifetime': container(configAndState(lifetime)),
});

export const KEYCHAINS = inModule('openconfig-keychain', {
  keychains: container({
    keychain: list(['name'], {
      ...configAndState({ name: leaf(text()), tolerance: leaf(union(oneOf(['FOREVER']), uint(32))) }),
      keys: container({ key }),
    }),
  }),
});

/** The model's one default. */
export function keychainDefaults(datastore: Datastore): StateLeaf[] {
  return datastore
    .tree()
    .entries('keychains', 'keychain', 'keys', 'key')
    .map((entry) => ({
      path: [...entry.path, ...pathOf(['send-lifetime', 'state', 'send-and-receive'])],
      value: entry.value('send-lifetime', 'config', 'send-and-receive') ?? true,
    }));
}
