import { ADMIN_USERNAME } from '../aaa/accounts.js';
import type { AccountCredentials, CredentialState } from '../aaa/credentials.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import type { Value } from '../datastore/types.js';
import { userSteps } from '../openconfig/system.js';
import { labelLeaves, leafTime } from '../system/versioned.js';

type Leaves = Record<string, Value | undefined>;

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
      ...labelLeaves('active-glome-key', host.glome),
    }),
    ...state(['system', 'ssh-server', 'state'], {
      ...labelLeaves('active-trusted-user-ca-keys', host.userCas),
      ...labelLeaves('active-host-key', host.keys),
      ...labelLeaves('active-host-certificate', host.certificates),
      'active-host-certificate-expires-on': expiry === undefined ? undefined : leafTime(expiry),
    }),
  ];
}

function accountLeaves({ password, keys, principals }: AccountCredentials): Leaves {
  return {
    ...labelLeaves('password', password),
    ...labelLeaves('authorized-keys-list', keys),
    ...labelLeaves('authorized-principals-list', principals),
  };
}
