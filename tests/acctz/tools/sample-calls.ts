// The RPCs that journeys call only to have them recorded. One that the device lacks is left out, or replaced.
import { status } from '@grpc/grpc-js';
import { testText, type Dut } from '../../../harness/kit/device.js';
import { wirePath } from '../../../harness/kit/gnmi.js';
import {
  CALLS,
  GNSI_PROBES,
  harmless,
  orRefusal,
  RpcError,
  statusOfCall,
  type HarmlessCall,
} from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { Encoding, gNMI } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../../common/interfaces.js';

export const NO_GRPC_ACCOUNTING = 'the gRPC service is declared not to be accounted (profile.accounting.grpc)';

/** For each service, in the order of preference. */
const CHOICES = [
  [CALLS.gnmiCapabilities],
  [CALLS.gnoiTime],
  [CALLS.authzGet, CALLS.authzProbe, CALLS.certzList, GNSI_PROBES.publicKeys],
  [CALLS.gribiGet],
  [CALLS.p4rtCapabilities],
];

export function isAccounted({ profile }: Dut, { service }: HarmlessCall): boolean {
  return profile.accounting.grpc.includes(service) && !profile.lacks.some((name) => name === service);
}

/** A call of the first accounted service that the device serves. */
export async function sampleCall(dut: Dut): Promise<HarmlessCall | undefined> {
  return firstServed(dut, CHOICES.flat());
}

/** Skips the journey if there is none. */
export async function requireSampleCall(dut: Dut): Promise<HarmlessCall> {
  const call = await sampleCall(dut);
  if (call) return call;
  if (!CHOICES.flat().some((call) => isAccounted(dut, call))) throw new NotApplicable(NO_GRPC_ACCOUNTING);
  throw new NotTried('the device serves none of the calls that the suite can make (profile.accounting.grpc)');
}

/** A call of each accounted service. */
export async function servedCalls(dut: Dut): Promise<HarmlessCall[]> {
  const served = await Promise.all(CHOICES.map((calls) => firstServed(dut, calls)));
  return served.filter((call) => call !== undefined);
}

/** A call of each accounted service, and one with arguments. */
export async function accountedCalls(context: JourneyContext): Promise<[HarmlessCall, ...HarmlessCall[]]> {
  const { dut } = context;
  const first = await requireSampleCall(dut);
  const others = (await servedCalls(dut)).filter((call) => call !== first);
  if (!isAccounted(dut, CALLS.gnmiSet)) return [first, ...others];
  const texts = ['first', 'middle', 'last'].map((place) => testText(`accounted ${place}`));
  return [first, await callCarrying(context, texts), ...others];
}

/**
 * One Set that writes each text in turn to an interface description, whose old value is journalled.
 * Where that cannot be done, a Get of interfaces with those names.
 */
export async function callCarrying(context: JourneyContext, texts: readonly string[]): Promise<HarmlessCall> {
  const set = await orRefusal(orSkip(descriptionSet(context, texts)));
  if (!(set instanceof Skip) && !(set instanceof RpcError)) return set;
  return getNaming(texts);
}

/** A Get of interfaces with these names, which no device has. */
export function getNaming(texts: readonly string[]): HarmlessCall {
  const path = texts.map((text) => wirePath(descriptionPath(text)));
  return harmless(gNMI.method.get, { path, encoding: Encoding.JSON_IETF });
}

async function descriptionSet(context: JourneyContext, texts: readonly string[]): Promise<HarmlessCall> {
  const [port] = await twoInterfaces(context.dut);
  const path = descriptionPath(port);
  await preserveLeaf(context, path);
  const update = texts.map((text) => ({
    path: wirePath(path),
    val: { value: { case: 'jsonIetfVal' as const, value: Buffer.from(JSON.stringify(text)) } },
  }));
  return harmless(gNMI.method.set, { update });
}

async function firstServed(dut: Dut, calls: readonly HarmlessCall[]): Promise<HarmlessCall | undefined> {
  for (const call of calls.filter((candidate) => isAccounted(dut, candidate))) {
    const ask = (): Promise<status> => statusOfCall(dut, dut.connection(call.service), call);
    if ((await dut.memory.once(`the status of ${call.rpc}`, ask)) !== status.UNIMPLEMENTED) return call;
  }
  return undefined;
}
