// Who makes the real gNMI calls.
import type { Dut } from '../../../harness/kit/device.js';
import { GrpcConnection } from '../../../harness/kit/grpc.js';
import { NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { spiffeClient } from '../../authz/tools/certificate-calls.js';
import { principalOf } from '../../authz/tools/policies.js';
import { Site } from '../../certz/tools/site.js';
import { testerNames } from '../../common/tester.js';

export type IdentityKind = 'spiffe' | 'throwaway' | 'named' | 'tester';

export interface CallerIdentity {
  /** As rules have to name it. */
  names: string[];
  isTester: boolean;
  /** It shows the tester's client certificate, which the device may go by in place of the names. */
  hasTesterCertificate: boolean;
  /** Unless it is the testbed's own, or a certificate is all that it shows. */
  login?: { username: string; password: string };
  dial(): GrpcConnection;
}

/** The best first. The last is always there. */
export function identityKinds({ profile }: Dut): IdentityKind[] {
  return profile.pathz.user === 'spiffe' ? ['spiffe', 'tester'] : ['throwaway', 'named', 'tester'];
}

/** Throws a skip or the device's refusal if there is no such identity to be had. */
export async function obtainIdentity(context: JourneyContext, kind: IdentityKind): Promise<CallerIdentity> {
  const { dut, accounts } = context;
  const endpoint = dut.config.grpc.gnmi;
  const hasTesterCertificate = Boolean(endpoint.tls && endpoint.tls.cert);
  if (kind === 'tester')
    return { names: testerNames(dut), isTester: true, hasTesterCertificate, dial: () => dut.dial('gnmi') };
  if (kind === 'spiffe') {
    const [site, identity] = [await Site.open(context), await spiffeClient(dut, 'reader')];
    const dial = (): GrpcConnection => site.server.connect({ identity, logsIn: false });
    return { names: [principalOf('reader')], isTester: false, hasTesterCertificate: false, dial };
  }
  const account = kind === 'named' ? dut.config.accounts.admin : await accounts.create();
  if (!account || testerNames(dut).includes(account.username))
    throw new NotTried('the testbed names no other account (accounts.admin)');
  const { username, password } = account;
  const dial = (): GrpcConnection => new GrpcConnection({ ...endpoint, login: { username, password } }, dut);
  return { names: [username], isTester: false, hasTesterCertificate, login: { username, password }, dial };
}
