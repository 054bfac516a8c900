// Which gNSI services and RPCs a device has. Reflection cannot tell: some leave services out of it.
import type { DescMethod } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { rpcName } from '../clients/grpc/connection.js';
import { RpcError } from '../clients/grpc/errors.js';
import type { Requirement } from '../judging/requirement.js';
import { absenceOf, availabilityRow, rpcsRow, type GnsiService } from '../judging/service-rows.js';
import { Unmet } from '../judging/unmet.js';
import type { Service } from '../platforms/schema.js';
import { NotTried } from '../support/errors.js';
import { CALLS, GNSI_PROBES, statusOfCall, type HarmlessCall } from './harmless-calls.js';
import type { Reach } from './reach.js';

export type SurveyedService = Exclude<GnsiService, 'acctz'>;
type Rpc = Pick<DescMethod, 'name' | 'parent'>;

/** The RPCs that the protos do not make optional. */
const PROBES: Record<SurveyedService, HarmlessCall[]> = {
  authz: [CALLS.authzGet, CALLS.authzProbe, CALLS.authzRotate],
  certz: [CALLS.certzList, GNSI_PROBES.certzRotate, GNSI_PROBES.certzDelete],
  credentialz: [GNSI_PROBES.publicKeys, GNSI_PROBES.accountRotate, GNSI_PROBES.hostRotate, GNSI_PROBES.canGenerateKey],
  pathz: [GNSI_PROBES.pathzGet, GNSI_PROBES.pathzProbe, GNSI_PROBES.pathzRotate],
};

/** No request to AddProfile is harmless on every device, so only its real use shows whether it is there. */
const UNPROBED: Partial<Record<SurveyedService, Rpc[]>> = { certz: [Certz.method.addProfile] };

export const SURVEYED_SERVICES = Object.keys(PROBES) as SurveyedService[];

export function compulsoryRpcs(service: SurveyedService): Rpc[] {
  return [...PROBES[service].map(({ method }) => method), ...(UNPROBED[service] ?? [])];
}

export function serviceRows(service: SurveyedService): { available: Requirement; rpcs: Requirement } {
  const names = compulsoryRpcs(service).map(({ name }) => name);
  return { available: availabilityRow(service), rpcs: rpcsRow(service, names.sort()) };
}

/** Each RPC is asked about once a run. */
export class DeviceServices {
  constructor(private readonly dut: Reach) {}

  /** True of any RPC that there is no harmless way to ask about. */
  async has(method: Rpc): Promise<boolean> {
    const call = probeOf(method);
    if (!call) return true;
    const { dut } = this;
    return dut.memory.once(
      call,
      async () => (await statusOfCall(dut, dut.connection(call.service), call)) !== status.UNIMPLEMENTED,
    );
  }

  async isServed(service: SurveyedService): Promise<boolean> {
    for (const { method } of PROBES[service]) if (await this.has(method)) return true;
    return false;
  }

  /** Skips what follows on a device that lacks the RPC. */
  async require(method: Rpc): Promise<void> {
    if (!(await this.has(method))) throw await this.lackOf(method);
  }

  /** What a caller should see of an error. A missing RPC becomes a skip, so that it cannot pass for a rejection. */
  async explain(method: Rpc, error: unknown): Promise<unknown> {
    const isUnimplemented = error instanceof RpcError && error.code === status.UNIMPLEMENTED;
    if (!isUnimplemented || !serviceWith(method)) return error;
    return probeOf(method) && (await this.has(method))
      ? error
      : Object.assign(await this.lackOf(method), { cause: error });
  }

  /** The skip for whatever needs an RPC that is known to be missing. */
  async lackOf(method: Rpc): Promise<NotTried> {
    const service = serviceWith(method);
    if (!service) return new NotTried(`the device lacks ${rpcName(method)}`);
    if (this.dut.profile.lacks.includes(service))
      return new NotTried(`it needs ${service}, which the device is declared to lack (profile.lacks)`);
    if (!(await this.isServed(service))) return absenceOf(service);
    const mismatch = { subject: method.name, expected: 'implemented', actual: 'UNIMPLEMENTED' };
    return new Unmet(serviceRows(service).rpcs, mismatch);
  }
}

/** Those of `wanted` that answer UNIMPLEMENTED throughout, or that the testbed leaves out. Only a subscription tells about acctz. */
export async function missingServices(
  dut: Reach & { services: DeviceServices },
  wanted: readonly Service[],
): Promise<Service[]> {
  const missing: Service[] = wanted.includes('netconf') && !dut.config.netconf ? ['netconf'] : [];
  for (const service of SURVEYED_SERVICES) {
    const isWanted = wanted.includes(service) && !dut.profile.lacks.includes(service);
    if (isWanted && !(await dut.services.isServed(service))) missing.push(service);
  }
  return missing;
}

function probeOf(method: Rpc): HarmlessCall | undefined {
  return Object.values(PROBES)
    .flat()
    .find(({ rpc }) => rpc === rpcName(method));
}

function serviceWith(method: Rpc): SurveyedService | undefined {
  return SURVEYED_SERVICES.find((service) => compulsoryRpcs(service).map(rpcName).includes(rpcName(method)));
}
