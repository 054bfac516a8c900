import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { invalid } from '../basics/status-error.js';
import type { Datastore } from '../datastore/datastore.js';
import { pathOf, pathText } from '../datastore/path.js';
import { ADMIN_ROLE, userSteps } from '../openconfig/system.js';
import type { CredentialStore } from './credentials.js';
import { matchesPassword } from './passwords.js';
import type { Authentication } from './session.js';

export const ADMIN_USERNAME = 'admin';

/** Accounts and their roles are configuration; their credentials are not, and credentialz rotates them. */
export class Accounts {
  constructor(
    private readonly datastore: Datastore,
    private readonly credentials: CredentialStore,
  ) {
    datastore.validate((candidate) => {
      const role = candidate.get(pathText(pathOf([...userSteps(ADMIN_USERNAME), 'config', 'role'])));
      if (role?.value !== ADMIN_ROLE) throw invalid(`the account ${ADMIN_USERNAME} must keep the role ${ADMIN_ROLE}`);
    });
    // A later account of the same name must not inherit credentials.
    datastore.onChange(() =>
      credentials.amend((state) => ({
        ...state,
        accounts: new Map([...state.accounts].filter(([name]) => this.exists(name))),
      })),
    );
  }

  exists(username: string): boolean {
    return this.datastore.configured([...userSteps(username), 'username']) !== undefined;
  }

  roleOf(username: string): string | undefined {
    return this.datastore.configured([...userSteps(username), 'config', 'role'])?.toString();
  }

  /** The router has no TACACS+ or RADIUS client, so to it every remote AAA server is unreachable. */
  get allowsLocalLogin(): boolean {
    const methods = this.datastore.configured(['system', 'aaa', 'authentication', 'config', 'authentication-method']);
    return typeof methods !== 'object' || methods.length === 0 || methods.includes('LOCAL');
  }

  checkPassword(username: string, password: string): Authentication {
    const attempt = { type: AuthnType.PASSWORD, identity: username };
    if (!this.exists(username)) return { ...attempt, refusal: 'no such account' };
    const hash = this.credentials.live.accounts.get(username)?.password?.value;
    if (hash === undefined || !matchesPassword(hash, password)) return { ...attempt, refusal: 'wrong password' };
    return { ...attempt, role: this.roleOf(username) };
  }
}
