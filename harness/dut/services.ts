// Which gNSI services a device has. Reflection cannot tell: some leave services out of it.
import { status } from '@grpc/grpc-js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz, PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import type { Service } from '../platforms/schema.js';
import type { Dut } from './dut.js';
import { CALLS, harmless, statusOfCall, type HarmlessCall } from './harmless-calls.js';

/** Some devices have only Rotate. A Rotate stream that carries no request changes nothing. */
const PROBES: Partial<Record<Service, HarmlessCall[]>> = {
  authz: [CALLS.authzGet, harmless(Authz.method.rotate)],
  certz: [CALLS.certzList, harmless(Certz.method.rotate)],
  credentialz: [harmless(Credentialz.method.getPublicKeys, {}), harmless(Credentialz.method.rotateAccountCredentials)],
  pathz: [harmless(Pathz.method.get, { policyInstance: PolicyInstance.ACTIVE }), harmless(Pathz.method.rotate)],
};

/** Those of `wanted` that answer UNIMPLEMENTED throughout, or that the testbed leaves out. acctz is never among them: a requirement judges that. */
export async function missingServices(dut: Dut, wanted: readonly Service[]): Promise<Service[]> {
  const missing: Service[] = [];
  for (const service of new Set(wanted)) {
    const probes = PROBES[service];
    if (service === 'netconf' && !dut.config.netconf) missing.push(service);
    if (probes && !dut.profile.lacks.includes(service) && !(await answersAny(dut, probes))) missing.push(service);
  }
  return missing;
}

async function answersAny(dut: Dut, calls: readonly HarmlessCall[]): Promise<boolean> {
  for (const call of calls) {
    if ((await statusOfCall(dut, dut.connection(call.service), call)) !== status.UNIMPLEMENTED) return true;
  }
  return false;
}
