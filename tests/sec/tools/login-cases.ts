// The metadata that has to be refused. No case names the testbed's own account, which a device might lock.

export interface Login {
  username: string;
  password: string;
}

export interface LoginCase {
  /** Describes the password, and never shows it. */
  name: string;
  flaw: 'wrong' | 'absent';
  metadata: Partial<Login>;
  /** It is sent on the connection that has just carried the right password. */
  followsRightOne?: true;
}

export interface Material {
  /** A test account that the server admits, if there is one. */
  account: Login | undefined;
  /** The testbed's own password, which is right for another account. */
  othersPassword: string | undefined;
  unknownName: string;
  unrelatedPassword: string;
}

export const NO_METADATA: LoginCase = { name: 'no username and no password', flaw: 'absent', metadata: {} };

/** The one that is tried on every RPC. */
export function plainlyWrong({ account, unknownName, unrelatedPassword: password }: Material): LoginCase {
  return account
    ? { name: 'a wrong password', flaw: 'wrong', metadata: { username: account.username, password } }
    : { name: 'an unknown user', flaw: 'wrong', metadata: { username: unknownName, password } };
}

export function nearMisses(material: Material): LoginCase[] {
  const { account, othersPassword, unknownName } = material;
  const [wrong, username] = [plainlyWrong(material), account?.username ?? unknownName];
  const who = account ? 'an account' : 'an unknown user';
  const right = account?.password ?? othersPassword;
  const passwords = account && {
    'the right password without its last character': account.password.slice(0, -1),
    'the right password with a character added': `${account.password}x`,
    'the right password with another first character': `${account.password.startsWith('x') ? 'y' : 'x'}${account.password.slice(1)}`,
    'the right password in the other case': inOtherCase(account.password),
    "another account's password": othersPassword,
  };
  const cases: LoginCase[] = [
    { ...wrong, name: `${wrong.name}, on a connection that has just carried a right login`, followsRightOne: true },
    ...Object.entries(passwords ?? {})
      .filter(([, password]) => password && password !== account?.password)
      .map(([name, password]) => ({ name, flaw: 'wrong' as const, metadata: { username, password } })),
    {
      name: 'an unknown user with a right password',
      flaw: 'wrong',
      metadata: { username: unknownName, password: right },
    },
    { name: 'a right password without a username', flaw: 'absent', metadata: { password: right } },
    { name: `${who} without a password`, flaw: 'absent', metadata: { username } },
    { name: `${who} with an empty password`, flaw: 'absent', metadata: { username, password: '' } },
    { ...NO_METADATA, name: 'no metadata, on a connection that has just carried a right login', followsRightOne: true },
  ];
  return cases.filter(({ metadata }) => !('password' in metadata) || metadata.password !== undefined);
}

function inOtherCase(text: string): string {
  return text.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
}
