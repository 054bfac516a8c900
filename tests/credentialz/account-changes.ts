// The requests of RotateAccountCredentials.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { OptionSchema, PasswordRequest_PasswordSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { AccountRequest } from '../../harness/dut/credentialz.js';
import { newLabels, type Labels } from '../common/labels.js';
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
}

export function userPath(username: string): string {
  return `/system/aaa/authentication/users/user[username=${username}]`;
}

export function passwordChange(
  account: string,
  secret: string | MessageInitShape<typeof PasswordRequest_PasswordSchema>,
): AccountChange {
  const labels = newLabels();
  const password = typeof secret === 'string' ? { value: { case: 'plaintext' as const, value: secret } } : secret;
  const request: AccountRequest = {
    request: { case: 'password', value: { accounts: [{ account, password, ...labels }] } },
  };
  return { request, labels, leaf: `${userPath(account)}/state/password` };
}

/** `leaf` is that of the first account. */
export function keysChange(lists: Record<string, readonly ListedKey[]>, labels = newLabels()): AccountChange {
  const credentials = Object.entries(lists).map(([account, keys]) => ({
    account,
    authorizedKeys: keys.map((key) => ({
      authorizedKey: encoded(key),
      keyType: KEY_ENUMS[key.pair.kind].keyType,
      options: key.options,
    })),
    ...labels,
  }));
  const leaf = `${userPath(credentials[0]?.account ?? '')}/state/authorized-keys-list`;
  return { request: { request: { case: 'credential', value: { credentials } } }, labels, leaf };
}

export function principalsChange(lists: Record<string, readonly string[]>): AccountChange {
  const labels = newLabels();
  const policies = Object.entries(lists).map(([account, names]) => ({
    account,
    authorizedPrincipals: { authorizedPrincipals: names.map((authorizedUser) => ({ authorizedUser })) },
    ...labels,
  }));
  const leaf = `${userPath(policies[0]?.account ?? '')}/state/authorized-principals-list`;
  return { request: { request: { case: 'user', value: { policies } } }, labels, leaf };
}
