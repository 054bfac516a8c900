import { status } from '@grpc/grpc-js';
import type { Identity } from '../../../harness/kit/certificates.js';
import { CALLS, orRefusal, RpcError, statusOfCall } from '../../../harness/kit/grpc.js';
import { messageOf, orSkip } from '../../../harness/kit/journey.js';
import { HeldSubscription } from '../../common/held-subscription.js';
import { certz } from '../requirements.js';
import type { Site } from './site.js';

/** Resolves to a function that tells how the subscription and its connection have fared since. */
export async function holdSubscription(
  { dut, server, check }: Site,
  identity: Identity,
  kind: string,
): Promise<(() => Promise<string>) | undefined> {
  const connection = server.connect({ identity });
  const subscription = await orSkip(orRefusal(HeldSubscription.open(dut, connection)));
  if (subscription instanceof Error) {
    // A denied call has a connection all the same.
    const isDenied = subscription instanceof RpcError && subscription.code === status.PERMISSION_DENIED;
    const reason = isDenied ? 'the test client is denied a gNMI subscription' : 'the server takes no gNMI subscription';
    check(certz.rotate.connectionsSurvive, `${kind}: a subscription`).skip(reason);
    if (!isDenied) return undefined;
  }
  const { port } = connection.ends.suite;
  return async () => {
    const callFailure = await statusOfCall(dut, connection, CALLS.gnmiCapabilities).then(() => undefined, messageOf);
    const ending = subscription instanceof Error ? undefined : await subscription.ending(0);
    connection.close();
    return ending ?? callFailure ?? (connection.ends.suite.port === port ? 'alive' : 'reconnected');
  };
}
