import { status } from '@grpc/grpc-js';
import type {
  AccountCredentials_AuthorizedKey,
  RotateAccountCredentialsRequest,
  UserPolicy,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Accounts } from '../aaa/accounts.js';
import type {
  AccountCredentials,
  AuthorizedKey,
  AuthorizedPrincipal,
  CredentialState,
  CredentialStore,
} from '../aaa/credentials.js';
import { storedHash } from '../aaa/passwords.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { parseOptions } from '../ssh-keys/key-options.js';
import { versioned } from '../system/versioned.js';
import { parsePublicKey } from './key-material.js';

export type CredentialKind = keyof AccountCredentials;

export interface AccountChange {
  account: string;
  kind: CredentialKind;
  credential: NonNullable<AccountCredentials[CredentialKind]>;
}

/** What each request of RotateAccountCredentials does to the credentials. */
export class AccountChanges {
  constructor(
    private readonly store: CredentialStore,
    private readonly accounts: Accounts,
  ) {}

  apply(state: CredentialState, request: RotateAccountCredentialsRequest): CredentialState {
    const changes = this.parse(request);
    if (changes.length === 0) throw invalid('the request names no account');
    const accounts = new Map(state.accounts);
    for (const change of changes) {
      const { account, kind, credential } = change;
      if (!this.accounts.exists(account)) throw new StatusError(status.NOT_FOUND, `there is no account ${account}`);
      if (!request.forceOverwrite && this.isVersionInUse(change)) {
        throw new StatusError(status.ALREADY_EXISTS, `version ${credential.version} is in use for ${account}`);
      }
      accounts.set(account, this.changed(accounts.get(account) ?? {}, change));
      if (kind === 'principals' && credential.value.length > 0 && state.host.usesHiba) {
        throw new StatusError(status.FAILED_PRECONDITION, 'principal lists cannot be used while HIBA is on');
      }
    }
    return { ...state, accounts };
  }

  changed(credentials: AccountCredentials, { kind, credential }: AccountChange): AccountCredentials {
    return { ...credentials, [kind]: credential };
  }

  isVersionInUse({ account, kind, credential: { version } }: AccountChange): boolean {
    return version !== '' && this.store.committed.accounts.get(account)?.[kind]?.version === version;
  }

  parse({ request }: RotateAccountCredentialsRequest): AccountChange[] {
    switch (request.case) {
      case 'password':
        return request.value.accounts.map((entry) => ({
          account: entry.account,
          kind: 'password',
          credential: versioned(storedHash(entry.password), entry),
        }));
      case 'credential':
        return request.value.credentials.map((entry) => ({
          account: entry.account,
          kind: 'keys',
          credential: versioned(this.parseKeys(entry.authorizedKeys), entry),
        }));
      case 'user':
        return request.value.policies.map((entry) => ({
          account: entry.account,
          kind: 'principals',
          credential: versioned(parsePrincipals(entry), entry),
        }));
      default:
        throw invalid('the request is empty');
    }
  }

  parseKeys(keys: readonly AccountCredentials_AuthorizedKey[]): AuthorizedKey[] {
    return keys.map((key) => ({
      blob: parsePublicKey(key.authorizedKey, key.keyType),
      options: parseOptions(key.options),
    }));
  }
}

function parsePrincipals(policy: UserPolicy): AuthorizedPrincipal[] {
  return (policy.authorizedPrincipals?.authorizedPrincipals ?? []).map(({ authorizedUser, options }) => {
    if (authorizedUser === '') throw invalid('a principal has no name');
    return { name: authorizedUser, options: parseOptions(options) };
  });
}
