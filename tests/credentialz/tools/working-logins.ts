// Account credentials that are shown to work. Where one does not, the row that is to blame is found and thrown.
import type { Dut } from '../../../harness/kit/device.js';
import { RotationBusy, type Ending } from '../../../harness/kit/grpc.js';
import { orSkip, Skip, Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { keysChange } from './account-changes.js';
import { hasWorked, requireUnbroken, showing, type GrantKind } from './basics.js';
import { accepted, isUnmet, lostCommit, requireConcluded } from './blame.js';
import { newGrant, type Grant, type Witness } from './grants.js';
import { inSomeEncoding } from './key-styles.js';
import { keyLogin, type Lab } from './lab.js';
import { admits, comesToAdmit, requireOffered } from './logins.js';

const { password, keys, ca, principals } = credentialz;

/** The rows which say that a committed credential works, that it ousts the one before, and that no other works. */
export const ROWS_OF: Record<GrantKind, Record<'works' | 'replaces' | 'excludes', Requirement>> = {
  password: { works: password.sshLogin, replaces: password.replace, excludes: password.wrongRefused },
  'key list': { works: keys.login, replaces: keys.replace, excludes: keys.unlistedRefused },
  'principal list': { works: ca.login, replaces: principals.replace, excludes: principals.replace },
};

export function refusedLogin(row: Requirement, subject: string): Unmet {
  return new Unmet(row, { subject, expected: 'admitted', actual: 'refused' });
}

/** Where anything is admitted, a login proves nothing. */
export async function requireRefused(dut: Dut, row: Requirement, subject: string, login: SshCredential): Promise<void> {
  if (await admits(dut, login)) throw new Unmet(row, { subject, expected: 'refused', actual: 'admitted' });
}

export function commitGrant(lab: Lab, grant: Grant): Promise<Ending> {
  return accepted(ROWS_OF[grant.kind].works, `a ${grant.kind}`, lab.commit(grant));
}

/** Gives an account its first credential of this kind. */
export async function establish(lab: Lab, kind: Witness, username: string): Promise<Grant> {
  const { dut } = lab;
  await requireOffered(dut, kind);
  const login = (): Promise<Grant> => firstLogin(lab, kind, username);
  const isUntried = kind === 'key list' && !hasWorked(dut, kind);
  return showing(dut, kind, isUntried ? () => inSomeEncoding(dut, 'user', login) : login);
}

async function firstLogin(lab: Lab, kind: Witness, username: string): Promise<Grant> {
  const { dut } = lab;
  const { works, excludes } = ROWS_OF[kind];
  const grant = await newGrant(lab, kind, username);
  const ending = await commitGrant(lab, grant);
  const isAdmitted = await comesToAdmit(dut, grant.login);
  requireConcluded(dut, ending, isAdmitted);
  if (!isAdmitted)
    throw (await worksBeforeFinalize(lab, kind))
      ? lostCommit(`a ${kind}`, ending)
      : refusedLogin(works, `a committed ${kind}`);
  if (!hasWorked(dut, kind)) {
    const { login } = await newGrant(lab, kind, username);
    await requireRefused(dut, excludes, kind === 'password' ? 'a wrong password over SSH' : 'another key', login);
  }
  return grant;
}

/** On an account of its own, since the device may not roll back either. */
async function worksBeforeFinalize(lab: Lab, kind: Witness): Promise<boolean> {
  const grant = await newGrant(lab, kind, await lab.newAccount());
  const rotation = await accepted(ROWS_OF[kind].works, `a ${kind}`, lab.stage(grant));
  const isAdmitted = await comesToAdmit(lab.dut, grant.login);
  await rotation.abandon();
  return isAdmitted;
}

export interface Attempt {
  grant: Grant;
  /** Why it is not known to log in over SSH. */
  failure?: Skip;
}

/** Like `establish`, for rows that need the commit but no login over SSH. */
export async function commitAndTry(lab: Lab, kind: Witness, username: string): Promise<Attempt> {
  const outcome = await orSkip(establish(lab, kind, username));
  if (!(outcome instanceof Skip)) return { grant: outcome };
  if (isUnmet(outcome, credentialz.rotate.finalizeCommits)) throw outcome;
  const grant = await newGrant(lab, kind, username);
  await commitGrant(lab, grant);
  return { grant, failure: outcome };
}

/** For a journey that will judge a more demanding use of this kind. It costs an account only once a run. */
export async function requireWorking(lab: Lab, kind: Witness): Promise<void> {
  await requireOffered(lab.dut, kind);
  requireUnbroken(lab.dut, kind);
  if (!hasWorked(lab.dut, kind)) await establish(lab, kind, await lab.newAccount());
}

/** Keys, or passwords where keys do not work. */
export async function workingWitness(lab: Lab): Promise<Witness> {
  const noKeys = await orSkip(requireWorking(lab, 'key list'));
  if (!noKeys) return 'key list';
  const noPasswords = await orSkip(requireWorking(lab, 'password'));
  if (!noPasswords) return 'password';
  throw noKeys instanceof Unmet ? noKeys : noPasswords;
}

export async function establishWitness(lab: Lab, username: string): Promise<Grant> {
  return establish(lab, await workingWitness(lab), username);
}

/** Commits `next` in place of a credential that works, and shows that `next` does. */
export function supersede(lab: Lab, old: Grant, next: Grant): Promise<void> {
  const { dut } = lab;
  const [{ works, replaces }, subject] = [ROWS_OF[next.kind], `a ${next.kind} in place of another`];
  return showing(dut, `${next.kind} replacement`, async () => {
    const ending = await accepted(replaces, subject, lab.commit(next));
    const isAdmitted = await comesToAdmit(dut, next.login);
    requireConcluded(dut, ending, isAdmitted);
    if (!isAdmitted) throw refusedLogin((await admits(dut, old.login)) ? replaces : works, subject);
  });
}

/** Replaces a working key with a list of two, and shows that both work. */
export async function supersedeByTwoKeys(lab: Lab, old: Grant): Promise<{ next: Grant; logins: SshCredential[] }> {
  const { dut } = lab;
  const { username } = old.login;
  const [first, second] = [await lab.newKey(), await lab.newKey()];
  const logins = [keyLogin(username, first), keyLogin(username, second)];
  const next = { kind: old.kind, ...keysChange({ [username]: [first, second] }), login: keyLogin(username, first) };
  await showing(dut, 'several keys', async () => {
    await supersede(lab, old, next);
    if (!(await comesToAdmit(dut, keyLogin(username, second)))) throw refusedLogin(keys.login, 'the second key of two');
  });
  return { next, logins };
}

/**
 * Judges finalize by a grant that works, or else by another witness.
 * It comes last in a journey, since it leaves a cancelled rotation behind.
 */
export async function judgeFinalize(lab: Lab, working: Grant | undefined): Promise<void> {
  const { dut } = lab;
  const committed = working ?? (await establishWitness(lab, await lab.newAccount()));
  const kind = committed.kind === 'password' ? 'password' : 'key list';
  const check = lab.check(credentialz.rotate.finalizeCommits, `a ${kind}`);
  const isInForce = await comesToAdmit(dut, committed.login);
  const next = await newGrant(lab, kind, committed.login.username);
  try {
    const rotation = await accepted(ROWS_OF[kind].replaces, `a ${kind} in place of another`, lab.stage(next));
    await rotation.abandon();
    check
      .on(rotation)
      .holds(isInForce, 'in force after finalize', isInForce ? 'in force' : 'in force only for a while');
  } catch (error) {
    if (!(error instanceof RotationBusy) || hasWorked(dut, 'finalize without an ending')) throw error;
    check.holds(false, 'a further rotation can start', error.message);
  }
}
