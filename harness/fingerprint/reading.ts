// Reads sources, and never throws.
import { status } from '@grpc/grpc-js';
import { claims, doubtsOf } from '../clients/common/doubts.js';
import { RpcError } from '../clients/grpc/errors.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import type { Device } from '../dut/device.js';
import { Dut } from '../dut/dut.js';
import { groupBy } from '../support/collections.js';
import { ConnectionError, messageOf } from '../support/errors.js';
import type { Fact, Source } from './source.js';

/** The facts, or why they could not be read. */
export type Reading = Fact[] | string;

export async function readSources(
  device: Device,
  sources: readonly Source[],
  interrupt?: AbortSignal,
): Promise<Map<Source, Reading>> {
  const readings = new Map(sources.map((source): [Source, Reading] => [source, []]));
  const dut = new Dut(device);
  const abort = (): void => dut.close(interrupt?.reason as Error);
  if (interrupt?.aborted) abort();
  interrupt?.addEventListener('abort', abort, { signal: dut.signal });

  const ends = new Map<string, string>();
  let refusedLogin: string | undefined;

  async function readLane(lane: readonly Source[]): Promise<void> {
    for (const source of lane) {
      const reasonOf = (error: unknown): string => {
        const reason = messageOf(dut.signal.aborted ? dut.signal.reason : error);
        if (refusalIn(error)?.code === status.UNAUTHENTICATED) refusedLogin = reason;
        if (dut.signal.aborted || endsLane(dut, error)) ends.set(source.lane, reason);
        return reason;
      };
      const end = ends.get(source.lane) ?? (source.lane === 'ssh' ? undefined : refusedLogin);
      readings.set(source, end ?? (await source.read(dut).catch(reasonOf)));
    }
  }

  // The first request goes alone, in case the login has stopped working.
  const overSsh = readLane(sources.filter(({ lane }) => lane === 'ssh'));
  const overGrpc = sources.filter(({ lane }) => lane !== 'ssh');
  await readLane(overGrpc.slice(0, 1));
  await Promise.all([overSsh, ...[...groupBy(overGrpc.slice(1), ({ lane }) => lane).values()].map(readLane)]);
  dut.close();
  return readings;
}

/** Each further request would cost another deadline, or count towards a lockout. */
function endsLane(dut: Dut, error: unknown): boolean {
  if (error instanceof ConnectionError || error instanceof LoginRefused) return true;
  const refusal = refusalIn(error);
  if (!refusal?.isAboutAccess) return false;
  const { gnmi, gnsi } = dut.config.grpc;
  return doubtsOf(dut).has(claims.login(refusal.rpc.startsWith('/gnmi.') ? gnmi : gnsi));
}

function refusalIn(error: unknown): RpcError | undefined {
  return [error, error instanceof Error && error.cause].find((one) => one instanceof RpcError);
}
