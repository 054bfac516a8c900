// The requests of RotateAccountCredentials.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { TEST_NAMES } from '../../../harness/kit/device.js';
import type { AccountRequest } from '../../../harness/kit/ssh.js';
import type { OptionSchema, PasswordRequest_PasswordSchema } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { newLabels, type Labels } from '../../common/labels.js';
import { encoded, KEY_ENUMS, type Key } from './keys.js';

export interface Labelled {
  labels: Labels;
  /** The path of its telemetry, without the ending `-version` or `-created-on`. */
  leaf: string;
}

export interface AccountChange extends Labelled {
  request: AccountRequest;
}

export interface ListedKey extends Key {
  options?: MessageInitShape<typeof OptionSchema>[];
  description?: string;
}

export type ListedPrincipal = string | { authorizedUser: string; options: ListedKey['options'] };

export function userPath(username: string): string {
  return `/system/aaa/authentication/users/user[username=${username}]`;
}

function entriesIn({ request }: AccountRequest): { account?: string }[] {
  if (request?.case === 'password') return request.value.accounts ?? [];
  if (request?.case === 'credential') return request.value.credentials ?? [];
  return request?.case === 'user' ? (request.value.policies ?? []) : [];
}

/** One request with the entries of several, which are all of one kind. */
export function jointChange(changes: readonly Pick<AccountChange, 'request'>[]): Pick<AccountChange, 'request'> {
  const entries = changes.flatMap(({ request }) => entriesIn(request));
  const kind = changes[0]?.request.request?.case;
  if (kind === 'password') return { request: { request: { case: kind, value: { accounts: entries } } } };
  if (kind === 'user') return { request: { request: { case: kind, value: { policies: entries } } } };
  return { request: { request: { case: 'credential', value: { credentials: entries } } } };
}

/** The same change under other labels. */
export function labelledAs<Change extends AccountChange>(change: Change, labels: Labels): Change {
  const request = structuredClone(change.request);
  for (const entry of entriesIn(request)) Object.assign(entry, labels);
  return { ...change, request, labels };
}

export function forced({ request }: Pick<AccountChange, 'request'>): Pick<AccountChange, 'request'> {
  return { request: { request: request.request, forceOverwrite: true } };
}

/** A faulty device may keep even what it should reject, so no request names anyone else's account. */
export function requireTestAccounts(request: AccountRequest): void {
  for (const { account = '' } of entriesIn(request))
    if (!TEST_NAMES.account.matches(account))
      throw new Error(`a rotation names "${account}", which is no test account`);
}

export type Secret = string | MessageInitShape<typeof PasswordRequest_PasswordSchema>;

export function passwordChange(account: string, secret: Secret, labels = newLabels()): AccountChange {
  return passwordsChange({ [account]: secret }, labels);
}

export function passwordsChange(secrets: Record<string, Secret>, labels = newLabels()): AccountChange {
  const accounts = entriesOf(secrets, labels, (secret) => ({
    password: typeof secret === 'string' ? { value: { case: 'plaintext' as const, value: secret } } : secret,
  }));
  return { request: { request: { case: 'password', value: { accounts } } }, labels, leaf: leafOf(secrets, 'password') };
}

export function keysChange(lists: Record<string, readonly ListedKey[]>, labels = newLabels()): AccountChange {
  const credentials = entriesOf(lists, labels, (keys) => ({
    authorizedKeys: keys.map((key) => ({
      authorizedKey: encoded(key),
      keyType: KEY_ENUMS[key.pair.kind].keyType,
      options: key.options,
      description: key.description,
    })),
  }));
  const leaf = leafOf(lists, 'authorized-keys-list');
  return { request: { request: { case: 'credential', value: { credentials } } }, labels, leaf };
}

export function principalsChange(lists: Record<string, readonly ListedPrincipal[]>): AccountChange {
  const labels = newLabels();
  const policies = entriesOf(lists, labels, (names) => ({
    authorizedPrincipals: {
      authorizedPrincipals: names.map((name) => (typeof name === 'string' ? { authorizedUser: name } : name)),
    },
  }));
  const leaf = leafOf(lists, 'authorized-principals-list');
  return { request: { request: { case: 'user', value: { policies } } }, labels, leaf };
}

/** `labels` are those of the first account. The others get their own, since a device may refuse another account's version. */
function entriesOf<Value, Fields>(
  byAccount: Record<string, Value>,
  labels: Labels,
  fieldsOf: (value: Value) => Fields,
): (Fields & Labels & { account: string })[] {
  return Object.entries(byAccount).map(([account, value], index) => ({
    account,
    ...fieldsOf(value),
    ...(index === 0 ? labels : newLabels()),
  }));
}

function leafOf(byAccount: object, kind: string): string {
  return `${userPath(Object.keys(byAccount)[0] ?? '')}/state/${kind}`;
}
