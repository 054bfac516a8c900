import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import type { NotTried } from '../../../harness/kit/journey.js';
import { withMalformedCa } from '../cases/host-cases.js';
import type { Break } from './endings.js';
import type { Lab } from './lab.js';

export interface Broken {
  /** A cancel stands in for a rejection that cannot be provoked. */
  ending: Break;
  /** A rollback that `HostDraft` has seen fail. */
  failure: NotTried | undefined;
}

/** Ends the open host stream. */
export async function breakHostStream({ host }: Lab, how: Break): Promise<Broken> {
  const isKeptOpen = how === 'rejection' && !((await orRefusal(host.send(withMalformedCa([], 0)))) instanceof RpcError);

  const ending = isKeptOpen ? 'cancel' : how;
  return { ending, failure: await host.cancel(ending) };
}
