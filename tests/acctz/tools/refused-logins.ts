// Logins with bad credentials. One that is admitted is charged to the row that has it refused.
import type { Accounts } from '../../../harness/kit/device.js';
import { Unmet, type JourneyContext, type Requirement } from '../../../harness/kit/journey.js';
import { atConsole, LoginRefused, type DeviceSsh } from '../../../harness/kit/ssh.js';
import { AuthnDetail_AuthnType as AuthnType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { credentialz } from '../../credentialz/requirements.js';
import { PASSWORD_METHODS, sshParts, type Login } from './command-sessions.js';
import type { Actor } from './users.js';
import type { Connection, User } from './visit.js';

export type WrongLogin = User & { password: string };

export interface BadLogin extends WrongLogin {
  flaw: string;
}

/** Without a test account, only under names that no account has. Such a name may be recorded as an empty one. */
export async function badLogins(
  account: Pick<User, 'username' | 'isShared'> | undefined,
  accounts: Accounts,
): Promise<BadLogin[]> {
  const password = accounts.newPassword();
  const nameless = [
    { flaw: 'an empty name', username: '', password, isShared: true },
    { flaw: 'an unknown name', username: await accounts.unusedName(), password, aliases: [''] },
  ];
  if (!account) return nameless;
  const { username, isShared } = account;
  return [
    ...nameless,
    { flaw: 'an empty password', username, isShared, password: '' },
    { flaw: 'a wrong password', username, isShared, password },
  ];
}

/** A wrong password for the user or, in the tester's place, for a name that no account has. */
export async function wrongLogin(
  { username, isShared, isTester }: Pick<Actor, 'username' | 'isShared' | 'isTester'>,
  accounts: Accounts,
): Promise<WrongLogin> {
  const victim = isTester ? { username: await accounts.unusedName(), aliases: [''] } : { username, isShared };
  return { ...victim, password: accounts.newPassword() };
}

export function admitted(row: Requirement, subject: string): Unmet {
  return new Unmet(row, { subject, expected: 'refused', actual: 'admitted' });
}

/** Undefined if the server offers no method for this credential, so that it was never sent. */
export async function refusedSsh(ssh: DeviceSsh, label: string, login: Login): Promise<Connection | undefined> {
  const attempt = await ssh.tryLogIn(login);
  if (!(attempt instanceof LoginRefused)) {
    await attempt.close();
    throw admitted(rowThatRefuses(login), label);
  }
  if (attempt.submitted === undefined) return undefined;
  const { user, ends, methods } = sshParts(login, attempt.ends);
  // A device may not have read as far as the certificate when it refuses the key.
  const accepted = methods.includes(AuthnType.SSHCERT) ? [...methods, AuthnType.SSHKEY] : methods;
  return { user, ends, methods: accepted, label, style: 'terminal', isAdmitted: false, actions: [] };
}

export async function refusedConsole(context: JourneyContext, login: WrongLogin): Promise<Connection> {
  const label = 'console login with a wrong password';
  if (await atConsole(context, login)) throw admitted(credentialz.password.wrongRefused, label);
  return { label, style: 'console', user: login, methods: PASSWORD_METHODS, isAdmitted: false, actions: [] };
}

function rowThatRefuses(login: Login): Requirement {
  if ('certificate' in login) return credentialz.ca.replace;
  return 'key' in login ? credentialz.keys.unlistedRefused : credentialz.password.wrongRefused;
}
