// The steps of Credentialz-5 in which a fault of one row must not be charged to another.
import { status } from '@grpc/grpc-js';
import { answerText, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Skip, Unmet } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { notLive, oneSided, orDeclined } from './blame.js';
import { byGrantAlone, prepareHiba, skipFor, type HibaSite } from './hiba-site.js';
import { OTHER_DOMAIN } from './hiba.js';
import { hibaOffChange, SSH_SERVER } from './host-changes.js';
import { requireHostChanges } from './host-draft.js';
import type { Lab } from './lab.js';
import { admits, fateOf } from './logins.js';
import { judgeLoginCounter } from './telemetry.js';
import { requireRefused } from './working-logins.js';

const { hiba, telemetry } = credentialz;

/** Runs steps that change the SSH server, and cancels whatever they leave open. */
export async function changingHost(lab: Lab, steps: () => Promise<void>): Promise<void> {
  requireHostChanges(lab.context);
  await steps().finally(() => lab.endHostChanges(hiba.grantAccepted));
}

/** Where a fault keeps HIBA from being set up, the device may still say that it has none. */
export async function prepareAccountAndCa(lab: Lab): Promise<HibaSite> {
  const site = await orSkip(lab.newAccount().then((username) => prepareHiba(lab, username)));
  if (!(site instanceof Skip)) return site;
  if (!(site instanceof Unmet)) throw site;
  await lab.host.cancel();
  const answer = await orDeclined(lab.host.send(hibaOffChange()));
  await lab.host.cancel();
  if (answer instanceof RpcError && answer.code === status.UNIMPLEMENTED) judgeTool(lab, answer);
  throw site;
}

/** A rejection ends the journey. */
export function judgeTool({ check }: Lab, rejection: RpcError | undefined): void {
  const skip = rejection && skipFor(rejection);
  if (!(skip instanceof NotTried)) check(hiba.toolAccepted).holds(!rejection, 'accepted', answerText(rejection));
  if (skip) throw skip;
}

/** While HIBA refuses every certificate, no login can serve as a control. */
export async function judgeRejectsWithoutControl(lab: Lab, login: SshCredential): Promise<void> {
  const refuse = async (): Promise<boolean> => !(await admits(lab.dut, login));
  await judgeLoginCounter(lab, telemetry.accessRejects, `${SSH_SERVER}/counters`, 'access-reject', refuse);
}

/** Judges what became of a certificate while the host had no identity. Call it once grants are known to work. */
export async function judgeRefusalWithoutIdentity(
  lab: Lab,
  site: HibaSite,
  { wasRefused, workedWithoutHiba }: { wasRefused: boolean; workedWithoutHiba: boolean },
): Promise<void> {
  const { dut, check } = lab;
  // Where any grant will do, the missing identity is not the cause.
  const anyGrant = wasRefused
    ? undefined
    : await orSkip(requireRefused(dut, hiba.mismatchRefused, 'another domain', byGrantAlone(site, OTHER_DOMAIN)));
  const subject = workedWithoutHiba
    ? 'a certificate that worked without HIBA'
    : 'a certificate that works with an identity';
  oneSided(
    check(hiba.noIdentityRefused, subject),
    anyGrant ?? (lab.hostLimit && notLive(`${subject}, with HIBA on`, 'refused', 'admitted')),
  ).holds(wasRefused, 'refused', fateOf(!wasRefused));
}
