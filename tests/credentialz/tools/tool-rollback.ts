import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, type Skip } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { requireUnbroken } from './basics.js';
import { notLive, orDeclined } from './blame.js';
import { BREAKS, rollbackRow, type Break } from './endings.js';
import { hibaOn, skipFor, type HibaSite } from './hiba-site.js';
import { breakHostStream } from './host-breaks.js';
import { hibaOffChange } from './host-changes.js';
import { certificateLogin, type Lab } from './lab.js';
import { comesToAdmit, comesToRefuse, expectLogin } from './logins.js';
import { requireCertificates, trust } from './working-certificates.js';

/** Turns HIBA on and ends the stream, in each of these ways. A certificate without a grant is admitted only while it is off. */
export async function breakTool(lab: Lab, breaks: readonly Break[]): Promise<void> {
  const { dut, check, host } = lab;
  requireUnbroken(dut, 'HIBA off');
  const username = await lab.newAccount();
  await requireCertificates(lab);
  const ca = await lab.newAuthority();
  const login = certificateLogin(ca, username, username);
  await trust(lab, ca);
  if (!(await comesToAdmit(dut, login)))
    throw new NotTried("a certificate for the account's own name is refused without a principal list");

  for (const how of breaks) {
    const answer = await orDeclined(host.send(hibaOn({ ca, username })));
    // Beside a provisional CA, it may be the second request of a stream that the device rejects.
    if (answer instanceof RpcError && lab.hostLimit) throw lab.hostLimit;
    if (answer instanceof RpcError) throw skipFor(answer);
    const wasRefused = await comesToRefuse(dut, login);
    const { ending, failure } = await breakHostStream(lab, how);
    if (failure) throw failure;
    if (!wasRefused) throw await toolNotLive(lab, { ca, username }, login);
    if (lab.hostLimit) await trust(lab, ca);
    const row = rollbackRow(ending, credentialz.rotate.settingsRollback);
    await expectLogin(dut, check(row, `the principal tool, after ${BREAKS[ending]}`), login);
  }
}

/** It is the waiting for finalize that is at fault only if the tool has an effect after one. */
async function toolNotLive(lab: Lab, site: Pick<HibaSite, 'ca' | 'username'>, login: SshCredential): Promise<Skip> {
  const failure = notLive('a certificate without a grant, with HIBA on', 'refused', 'admitted');
  if (lab.hostLimit) return failure;
  await orRefusal(lab.applyToHost(hibaOn(site)));
  const isRefused = await comesToRefuse(lab.dut, login);
  await orRefusal(lab.applyToHost(hibaOffChange()));
  return isRefused ? failure : new NotTried('the tool has no effect on a certificate without a grant');
}
