// Just enough of gRIBI and P4Runtime to be authorized and accounted. The router forwards no packets.
import { status } from '@grpc/grpc-js';
import type { gRIBI } from '../../proto/gen/gribi/gribi_pb.js';
import type { P4Runtime } from '../../proto/gen/p4/p4runtime_pb.js';
import type { Handlers } from './call.js';
import { StatusError } from './status-error.js';

export const gribiService: Handlers<typeof gRIBI> = {
  get: () => [],
  async *modify(requests) {
    if (!(await requests[Symbol.asyncIterator]().next()).done)
      throw new StatusError(status.UNIMPLEMENTED, 'the router has no RIB');
    yield* [];
  },
};

export const p4RuntimeService: Handlers<typeof P4Runtime> = {
  capabilities: () => ({ p4runtimeApiVersion: '1.4.1' }),
};
