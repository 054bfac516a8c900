// Just enough of gRIBI and P4Runtime to be authorized and accounted. The router forwards no packets.
import { status } from '@grpc/grpc-js';
import { FlushResponse_Result as FlushResult, type gRIBI } from '../../proto/gen/gribi/gribi_pb.js';
import type { P4Runtime } from '../../proto/gen/p4/p4runtime_pb.js';
import { StatusError } from '../basics/status-error.js';
import type { Handlers } from '../rpc/call.js';
import type { Clock } from '../system/clock.js';

/** The RIB is always empty, so sessions have nothing to compete for, and each is the primary one. */
export function gribiService(clock: Clock): Handlers<typeof gRIBI> {
  return {
    get: () => [],
    flush: () => ({ timestamp: clock.now(), result: FlushResult.OK }),
    async *modify(requests) {
      for await (const { params, electionId } of requests) {
        if (params) yield { sessionParamsResult: {} };
        else if (electionId) yield { electionId };
        else throw new StatusError(status.UNIMPLEMENTED, 'the router has no RIB');
      }
    },
  };
}

export const p4RuntimeService: Handlers<typeof P4Runtime> = {
  capabilities: () => ({ p4runtimeApiVersion: '1.4.1' }),
};
