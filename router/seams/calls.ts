import { create, type DescMessage, type DescMethod, type MessageShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import type { Router } from '../assembly/router.js';
import { StatusError } from '../basics/status-error.js';
import type { Call } from '../rpc/call.js';
import { wrap, type Modification } from './wrap.js';

/** Changes each response of one RPC on its way out. */
export function editResponses<Out extends DescMessage>(
  { dispatcher }: Router,
  method: Omit<DescMethod, 'output'> & { output: Out },
  edit: (response: MessageShape<Out>) => unknown,
): void {
  const output: DescMessage = method.output;
  wrap(dispatcher, 'respond', async function* (respond, call, received) {
    for await (const init of respond(call, received)) {
      const response = create(call.method.output, init);
      if (call.method.output === output) edit(response as MessageShape<Out>);
      yield response;
    }
  });
}

/** Changes the code of each error that ends an RPC. */
export function editErrors({ dispatcher }: Router, edit: (call: Call, code: status) => status): void {
  wrap(dispatcher, 'respond', async function* (respond, call, received) {
    try {
      yield* respond(call, received);
    } catch (error) {
      throw error instanceof StatusError ? new StatusError(edit(call, error.code), error.message) : error;
    }
  });
}

/** Leaves these RPCs out. As with most gRPC servers, a caller is still authenticated and authorized first. */
export function withoutRpcs(...methods: DescMethod[]): Modification {
  return ({ gate }) =>
    wrap(gate, 'admit', async (admit, call, received) => {
      const input = await admit(call, received);
      if (methods.includes(call.method)) throw new StatusError(status.UNIMPLEMENTED, `${call.path} is not implemented`);
      return input;
    });
}
