import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Break } from './endings.js';
import { withMalformedCa } from './host-cases.js';
import type { Lab } from './lab.js';

/** Ends the open host stream, and resolves to how: by a cancel where nothing is rejected. Throws a rollback that is seen to fail. */
export async function breakHostStream({ host }: Lab, how: Break): Promise<Break> {
  const isKeptOpen = how === 'rejection' && !((await orRefusal(host.send(withMalformedCa([], 0)))) instanceof RpcError);

  const ending = isKeptOpen ? 'cancel' : how;
  const failure = await host.cancel(ending);
  if (failure) throw failure;
  return ending;
}
