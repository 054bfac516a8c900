import { ADMIN_USERNAME, userSteps } from '../aaa/accounts.js';
import { state, type StateLeaf } from '../datastore/datastore.js';
import type { Value } from '../datastore/types.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import type { AccountCredentials, CredentialState, Versioned } from './state.js';

type Leaves = Record<string, Value | undefined>;

const MAX_UINT64 = 2n ** 64n - 1n;
const AUTHENTICATION = ['system', 'aaa', 'authentication'];

export function credentialzTelemetry({ accounts, host }: CredentialState): StateLeaf[] {
  const expiry = host.certificates?.value.at(-1)?.validBefore;
  return [
    ...[...accounts].flatMap(([name, account]) => state([...userSteps(name), 'state'], accountLeaves(account))),
    ...state([...AUTHENTICATION, 'admin-user', 'state'], {
      'admin-username': ADMIN_USERNAME,
      ...accountLeaves(accounts.get(ADMIN_USERNAME) ?? {}),
    }),
    ...state([...AUTHENTICATION, 'glome', 'state'], {
      enabled: host.glome?.value.enabled ?? false,
      ...labels('active-glome-key', host.glome),
    }),
    ...state(['system', 'ssh-server', 'state'], {
      ...labels('active-trusted-user-ca-keys', host.userCas),
      ...labels('active-host-key', host.keys),
      ...labels('active-host-certificate', host.certificates),
      'active-host-certificate-expires-on': expiry === undefined ? undefined : nanoseconds(expiry),
    }),
  ];
}

function accountLeaves({ password, keys, principals }: AccountCredentials): Leaves {
  return {
    ...labels('password', password),
    ...labels('authorized-keys-list', keys),
    ...labels('authorized-principals-list', principals),
  };
}

function labels(name: string, credential: Versioned<unknown> | undefined): Leaves {
  if (!credential) return {};
  return { [`${name}-version`]: credential.version, [`${name}-created-on`]: nanoseconds(credential.createdOn) };
}

/** The proto has seconds and the YANG model nanoseconds. A time beyond the leaf's range, like "forever", is its maximum. */
function nanoseconds(seconds: bigint): bigint {
  const nanos = seconds * NANOS_PER_SECOND;
  return nanos > MAX_UINT64 ? MAX_UINT64 : nanos;
}
