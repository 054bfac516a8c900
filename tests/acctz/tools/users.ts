// Who acts in a journey: a test account where one can be had, and otherwise the tester.
import type { Account, AccountKind, Dut } from '../../../harness/kit/device.js';
import { NotTried, orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { testerNames } from '../../common/tester.js';
import { comesToAdmit } from '../../credentialz/tools/logins.js';
import type { User } from './visit.js';

export interface Actor extends Account, Pick<User, 'aliases' | 'isShared'> {
  /** No wrong password is ever sent for the tester, since a lockout would shut the suite out. */
  isTester?: boolean;
}

export const NO_TEST_ACCOUNT = 'it needs a test account that can log in (profile.accounts.admin, or accounts.admin)';

export const ACCOUNT_DENIED =
  'test accounts get PERMISSION_DENIED, as under an authz policy that names only known users. Let the policy allow them, or name an account that it does (accounts.admin)';

/** One that the testbed names, or a throwaway one. */
export async function testAccount(
  { dut, accounts }: JourneyContext,
  kind: AccountKind = 'admin',
): Promise<Actor | undefined> {
  const account = accounts.offers(kind) && (await orSkip(accounts.obtain(kind)));
  if (!account || account instanceof Skip) return undefined;
  return { ...account, isShared: dut.config.accounts[kind] !== undefined };
}

/** A test account that SSH admits. Whether it admits throwaway ones is tried once a run, with one that is used no further. */
export async function sshAccount(context: JourneyContext, kind: AccountKind = 'admin'): Promise<Actor | undefined> {
  const { dut } = context;
  async function areAdmitted(): Promise<boolean> {
    const account = await testAccount(context, kind);
    return account !== undefined && comesToAdmit(dut, account);
  }
  const isUsable = dut.config.accounts[kind] ?? (await dut.memory.once(`SSH admits ${kind} accounts`, areAdmitted));
  return isUsable ? testAccount(context, kind) : undefined;
}

export async function sshUser(context: JourneyContext): Promise<Actor> {
  return (await sshAccount(context)) ?? testerLogin(context.dut);
}

/** Over SSH its key goes before its password. That is empty if the testbed has none, and must then not be sent. */
export function testerLogin(dut: Dut): Actor {
  const { sshLogin } = dut.config;
  if (!sshLogin) throw new NotTried(NO_TEST_ACCOUNT);
  const password = dut.config.login?.password ?? '';
  return { password, ...sshLogin, role: undefined, aliases: testerNames(dut), isShared: true, isTester: true };
}
