// Setting HIBA up, so that what goes wrong on the way is charged to its own row.
import { status } from '@grpc/grpc-js';
import { answerText, RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, orSkip, Unmet, type Skip } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import type { Labelled } from './account-changes.js';
import { hasWorked, showing } from './basics.js';
import { accepted, notLive, orDeclined } from './blame.js';
import { newPrincipal } from './grants.js';
import { DOMAIN, grant, hostArtifact } from './hiba.js';
import { hibaOffChange, hibaOnChange, serverKeysChange, type HostChange } from './host-changes.js';
import { certifyHost, requireImports } from './host-effects.js';
import type { Authority, Key } from './keys.js';
import { certificateLogin, type Lab } from './lab.js';
import { comesToAdmit, comesToRefuse } from './logins.js';
import { ListsRuledOut, requireCertificates, trust } from './working-certificates.js';
import { refusedLogin } from './working-logins.js';

const { hiba, host } = credentialz;

export const NO_HIBA = 'the device does not take the HIBA tool';

export interface HibaSite {
  username: string;
  ca: Authority;
  hostKey: Key;
}

/** Leaves a new CA trusted. */
export async function prepareHiba(lab: Lab, username: string): Promise<HibaSite> {
  const failure = await orSkip(requireCertificates(lab));
  if (failure && !(failure instanceof ListsRuledOut)) throw failure;
  await requireImports(lab);
  const [ca, hostKey] = [await lab.newAuthority(), await lab.newKey('host')];
  await trust(lab, ca);
  return { username, ca, hostKey };
}

/** Without a domain the host's certificate bears no identity. */
export async function identify(
  lab: Lab,
  { ca, hostKey }: HibaSite,
  domain?: string,
  more?: Record<string, string>,
): Promise<Labelled> {
  const change = serverKeysChange(hostArtifact(lab, ca, hostKey, domain, more));
  await accepted(host.certificate, 'a host key with its certificate', lab.applyToHost(change));
  return change;
}

/** A login that nothing but its grant can admit. */
export function byGrantAlone({ ca, username }: Pick<HibaSite, 'ca' | 'username'>, domain = DOMAIN): SshCredential {
  return certificateLogin(ca, username, newPrincipal(), grant({ domain }));
}

export function hibaOn({ ca, username }: Pick<HibaSite, 'ca' | 'username'>): HostChange {
  const withoutGrant = certificateLogin(ca, username, username);
  return hibaOnChange({ ca, withoutGrant, byGrant: byGrantAlone({ ca, username }) });
}

/** Resolves to the device's rejection, if any. */
export async function tryHibaOn(lab: Lab, site: Pick<HibaSite, 'ca' | 'username'>): Promise<RpcError | undefined> {
  const answer = await orDeclined(lab.applyToHost(hibaOn(site)));
  return answer instanceof RpcError ? answer : undefined;
}

/** The README rules HIBA out beside principal lists, and the suite cannot clear those of other accounts. */
export function skipFor(rejection: RpcError): Skip {
  return rejection.code === status.FAILED_PRECONDITION
    ? new NotTried(`the HIBA tool is ${answerText(rejection)}. Does an account have a principal list?`)
    : new NotApplicable(NO_HIBA);
}

/** With HIBA on and an identity in place. */
export function requireGrants(lab: Lab, site: Pick<HibaSite, 'ca' | 'username'>): Promise<void> {
  return showing(lab.dut, 'HIBA grant', async () => {
    if (await comesToAdmit(lab.dut, byGrantAlone(site))) return;
    if (lab.hostLimit) throw notLive('HIBA with a matching grant', 'admitted', 'refused');
    // The identity may never have reached the SSH server.
    if (!hasWorked(lab.dut, 'host certificate')) await certifyHost(lab);
    throw refusedLogin(hiba.grantAccepted, 'with another principal');
  });
}

/** While HIBA stays on, no principal list can work, so later journeys have to know. */
export function turnHibaOff(lab: Lab, site: HibaSite): Promise<void> {
  const turnOff = async (): Promise<void> => {
    await accepted(hiba.disable, 'the tool UNSPECIFIED', lab.applyToHost(hibaOffChange()));
    if (await comesToRefuse(lab.dut, byGrantAlone(site))) return;
    if (lab.hostLimit) throw notLive('a grant alone, with HIBA off', 'refused', 'admitted');
    throw new Unmet(hiba.disable, { subject: 'a grant alone', expected: 'refused', actual: 'admitted' });
  };
  // Without `host-keys` it is the cancel that ends HIBA.
  return lab.hostLimit ? turnOff() : showing(lab.dut, 'HIBA off', turnOff);
}
