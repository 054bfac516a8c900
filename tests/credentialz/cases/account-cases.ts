// What the journeys about several accounts send on RotateAccountCredentials.
import { KeyType, PasswordRequest_CryptoHash_HashType as HashType } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { newLabels, type Labels } from '../../common/labels.js';
import { passwordChange, type AccountChange } from '../tools/account-changes.js';
import type { GrantKind } from '../tools/basics.js';
import type { Place } from '../tools/roster.js';

/** The requests of one stream: the kind of each, and the accounts that it names. */
export type Stream = readonly (readonly [GrantKind, ...(Place | 'new')[]])[];

/** The proto's case 1. */
export const KEYS_THEN_PRINCIPALS: Stream = [
  ['key list', 'first', 'middle', 'last'],
  ['principal list', 'first', 'middle', 'last'],
];

export const PASSWORDS: Stream = [['password', 'first', 'middle', 'last']];

/** Each kind comes twice for one account, and once for another. */
export const REPEATING: Stream = [
  ['password', 'first', 'last'],
  ['key list', 'first', 'middle'],
  ['principal list', 'middle', 'last'],
  ['password', 'first'],
  ['key list', 'middle'],
  ['principal list', 'last'],
];

/** The new account has no credential to go back to. Each of the others has one that the stream does not name. */
export const ABANDONED: Stream = [
  ['key list', 'first', 'new', 'last'],
  ['password', 'middle', 'last', 'new'],
  ['principal list', 'new', 'first', 'middle'],
  ['principal list', 'first'],
  ['password', 'middle'],
  ['key list', 'last'],
];

type Request = Pick<AccountChange, 'request'>;

const MALFORMED_KEY = { authorizedKey: Buffer.from('AAAA-this-is-no-key'), keyType: KeyType.ED25519 };

/** For each kind, an entry that a device has reason to reject. */
export const INVALID_ENTRIES: Record<GrantKind, { flaw: string; entry: (account: string) => Request }> = {
  'key list': {
    flaw: 'a malformed key',
    entry(account) {
      const credentials = [{ account, authorizedKeys: [MALFORMED_KEY], ...newLabels() }];
      return { request: { request: { case: 'credential', value: { credentials } } } };
    },
  },
  password: {
    flaw: 'a hash of no type and no value',
    entry: (account) =>
      passwordChange(account, { value: { case: 'cryptoHash', value: { hashType: HashType.UNSPECIFIED } } }),
  },
  'principal list': {
    flaw: 'an unknown option',
    entry(account) {
      const options = [{ key: { case: 'name' as const, value: 'no-such-option' } }];
      const authorizedPrincipals = { authorizedPrincipals: [{ authorizedUser: 'nobody', options }] };
      return {
        request: {
          request: { case: 'user', value: { policies: [{ account, authorizedPrincipals, ...newLabels() }] } },
        },
      };
    },
  },
};

/** A long version with capitals, spaces and punctuation, and a time that does not fit in 32 bits. */
export function oddLabels(): Labels {
  return {
    version: `${newLabels().version} Bundle/2031.07:RC+1 ${'0123456789'.repeat(5)}.End`,
    createdOn: 2n ** 32n + 12_345n,
  };
}
