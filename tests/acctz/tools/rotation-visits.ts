// The Rotate streams that the testbed's own client opens, as visits.
import type { Dut, SurveyedService } from '../../../harness/kit/device.js';
import { CALLS, harmless, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { declaredLack, NotApplicable, NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import type { Activity } from './activity.js';
import { callerOf, rpcTester } from './rpc-visits.js';
import { isAccounted, NO_GRPC_ACCOUNTING } from './sample-calls.js';
import type { Connection } from './visit.js';

type Opened = Parameters<NonNullable<Dut['onRotation']>>[0];

/** A service that the device does not have leaves nothing to record. */
export async function requireService({ profile, services }: Dut, service: SurveyedService): Promise<void> {
  if (profile.lacks.includes(service)) throw declaredLack(service);
  if (!(await services.isServed(service))) throw new NotApplicable(`the device does not serve ${service}`);
}

export function requireAccountedGnsi(dut: Dut): void {
  if (!isAccounted(dut, CALLS.authzRotate)) throw new NotApplicable(NO_GRPC_ACCOUNTING);
}

/**
 * Each rotation of `rotate` of which the device took a request becomes a visit, however it went on.
 * Then the reason is thrown, as a skip, if `rotate` did not get to its end.
 */
export async function visitRotating<T>(activity: Activity, what: string, rotate: () => Promise<T>): Promise<T> {
  const { dut } = activity;
  const opened: Opened[] = [];
  const results: (T | RpcError | Skip)[] = [];
  dut.onRotation = (rotation) => opened.push(rotation);
  try {
    await activity.visit(async () => {
      results.push(await orSkip(orRefusal(rotate())));
      return opened.flatMap((rotation) => visitOf(dut, rotation, what));
    });
  } finally {
    dut.onRotation = undefined;
  }
  const [result] = results;
  if (result instanceof RpcError) throw new NotTried(`the rotation of ${what} is refused with ${result.summary}`);
  if (result instanceof Skip) throw result;
  return result as T;
}

function visitOf(dut: Dut, rotation: Opened, what: string): Connection[] {
  const messages = [...rotation.accepted];
  const call = harmless(rotation.kind.method, messages[0]);
  if (messages.length === 0 || !isAccounted(dut, call)) return [];
  return [
    {
      ...callerOf(dut, rpcTester(dut), call.service),
      label: `rotation of ${what}`,
      style: 'grpc',
      ends: rotation.ends,
      isAdmitted: true,
      actions: [{ kind: 'rpc', call, messages, outcome: 'permitted' }],
    },
  ];
}
