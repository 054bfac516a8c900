// User certificates that are shown to work. They need both a CA on the host and a principal list of the account.
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, type Unmet } from '../../../harness/kit/journey.js';
import { SshKeyPair } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { principalsChange, type AccountChange, type Labelled } from './account-changes.js';
import { hasWorked, requireUnbroken, showing } from './basics.js';
import { accepted, isUnmet } from './blame.js';
import { principalGrant, type PrincipalGrant } from './grants.js';
import { caChange, type HostChange } from './host-changes.js';
import { requireHostChanges } from './host-draft.js';
import { admission, applyAndSee } from './host-effects.js';
import { inSomeEncoding } from './key-styles.js';
import type { Authority } from './keys.js';
import { certificateLogin, type Lab } from './lab.js';
import { requireOffered } from './logins.js';
import { requireRefused, workingWitness } from './working-logins.js';

/** The README rules a list out while HIBA is on, which the operator may have seen to. */
export class ListsRuledOut extends NotTried {}

export interface Certified {
  ca: Authority;
  grant: PrincipalGrant;
  /** The change that made the CA trusted. */
  change: HostChange & Labelled;
}

/** Without `host-keys` the CA is no longer trusted afterwards, since no other rotation can be open beside it. */
export async function establishCertificate(lab: Lab, username: string): Promise<Certified> {
  const { dut } = lab;
  await requireOffered(dut, 'principal list');
  requireHostChanges(lab.context);
  requireUnbroken(dut, 'HIBA off');
  const login = (): Promise<Certified> => firstLogin(lab, username);
  const isUntried = !hasWorked(dut, 'principal list');
  return showing(dut, 'principal list', isUntried ? () => inSomeEncoding(dut, 'ca', login) : login);
}

async function firstLogin(lab: Lab, username: string): Promise<Certified> {
  const { dut } = lab;
  const isUntried = !hasWorked(dut, 'principal list');
  const ca = await lab.newAuthority();
  const grant = principalGrant(ca, username);
  await commitList(lab, grant);
  const effect = isUntried
    ? admission(dut, credentialz.ca.login, 'a certificate with a listed principal', grant.login)
    : admission(dut, credentialz.ca.replace, 'a CA in place of another', grant.login);
  const change = caChange(ca);
  const failure = await orSkip(applyAndSee(lab, change, effect));
  if (failure) throw (isUnmet(failure, credentialz.ca.login) && (await lostAccountCommit(lab))) || failure;
  try {
    if (isUntried) await requireOthersRefused(dut, ca, grant);
  } finally {
    await lab.host.cancel();
  }
  return { ca, grant, change };
}

export function commitList(lab: Lab, list: AccountChange): Promise<unknown> {
  const commit = lab.commit(list).catch((error: unknown) => {
    if (!(error instanceof RpcError) || error.code !== status.FAILED_PRECONDITION) throw error;
    throw new ListsRuledOut(`a principal list is ${answerText(error)}. Is HIBA on?`);
  });
  return accepted(credentialz.ca.login, 'a principal list', commit);
}

/** It may be the principal list that was never committed. */
async function lostAccountCommit(lab: Lab): Promise<Unmet | undefined> {
  const witness = await orSkip(workingWitness(lab));
  return isUnmet(witness, credentialz.rotate.finalizeCommits) ? witness : undefined;
}

async function requireOthersRefused(dut: Dut, ca: Authority, { login, principal }: PrincipalGrant): Promise<void> {
  const { username } = login;
  await requireRefused(
    dut,
    credentialz.principals.replace,
    'an unlisted principal',
    principalGrant(ca, username).login,
  );
  const stranger = ca.withKey({ ...ca.key, pair: await SshKeyPair.generate(ca.key.pair.kind) });
  await requireRefused(
    dut,
    credentialz.ca.replace,
    'a CA outside the set',
    certificateLogin(stranger, username, principal),
  );
}

/** For a journey that will judge a more demanding use. It leaves no principal list, which could stand in HIBA's way. */
export async function requireCertificates(lab: Lab): Promise<void> {
  await requireOffered(lab.dut, 'principal list');
  requireHostChanges(lab.context);
  requireUnbroken(lab.dut, 'principal list');
  if (hasWorked(lab.dut, 'principal list')) return;
  const username = await lab.newAccount();
  await establishCertificate(lab, username);
  await orRefusal(lab.commit(principalsChange({ [username]: [] })));
}

export function trust(lab: Lab, ca: Authority): Promise<unknown> {
  return accepted(credentialz.ca.replace, 'a CA in place of another', lab.applyToHost(caChange(ca)));
}

/** For the CA of `establishCertificate`. With `host-keys` it is trusted still. */
export async function withCa<T>(lab: Lab, ca: Authority, work: () => Promise<T>): Promise<T> {
  if (lab.hostLimit) await trust(lab, ca);
  return work().finally(() => lab.host.cancel());
}
