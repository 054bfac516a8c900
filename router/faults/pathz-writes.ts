// Ways in which a Set gets past the policy, or is wrongly stopped by it.
import { status } from '@grpc/grpc-js';
import type { SetRequest } from '../../proto/gen/gnmi/gnmi_pb.js';
import { StatusError } from '../basics/status-error.js';
import { pathText } from '../datastore/path.js';
import type { Call } from '../rpc/call.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

interface Operation {
  request: SetRequest;
  kind: 'delete' | 'replace' | 'update';
  /** Among all of the request, in the order in which they are applied. */
  index: number;
}

/** Puts something in the place of the check that each operation of a Set gets. */
function checkingBy(check: (operation: Operation, usual: () => void) => void): Modification {
  return ({ gnmi, pathGuard }) => {
    const pending = new WeakMap<Call, Operation[]>();
    wrap(gnmi, 'set', (set, request, call) => {
      const kinds = (['delete', 'replace', 'update'] as const).flatMap((kind) => request[kind].map(() => kind));
      pending.set(
        call,
        kinds.map((kind, index) => ({ request, kind, index })),
      );
      return set(request, call);
    });
    wrap(pathGuard, 'requireWritable', (requireWritable, call, ...paths) => {
      const operation = pending.get(call)?.shift();
      if (operation) check(operation, () => requireWritable(call, ...paths));
    });
  };
}

const unchecked = (isSpared: (operation: Operation) => boolean): Modification =>
  checkingBy((operation, usual) => (isSpared(operation) ? undefined : usual()));

export const PATHZ_WRITE_FAULTS = [
  fault(
    'pathz.enforce.write:delete',
    'A delete is not checked',
    unchecked(({ kind }) => kind === 'delete'),
  ),
  fault(
    'pathz.enforce.write:replace',
    'A replace is not checked',
    unchecked(({ kind }) => kind === 'replace'),
  ),
  fault(
    'pathz.enforce.write:first-only',
    'Only the first operation is checked',
    unchecked(({ index }) => index > 0),
  ),
  fault(
    'pathz.enforce.write:prefix',
    'A Set whose prefix has elements is not checked',
    unchecked(({ request }) => (request.prefix?.elem.length ?? 0) > 0),
  ),
  fault('pathz.enforce.write:inside', 'Only the path is checked, and not the leaves below it', ({ pathGuard }) =>
    wrap(pathGuard, 'requireWritable', (requireWritable, call, asked) => requireWritable(call, asked, [])),
  ),
  fault('pathz.enforce.write:removed', 'Leaves that go with a container are not checked', ({ datastore }) =>
    wrap(datastore, 'draft', (draft, ...args) => {
      const edit = draft(...args);
      wrap(edit, 'leavesWrittenBy', (writtenBy, ...rest) =>
        writtenBy(...rest).filter((path) => edit.result.has(pathText(path))),
      );
      return edit;
    }),
  ),
  fault('pathz.enforce.write:half-applied', 'The updates before a denied one are applied', ({ gnmi }) =>
    wrap(gnmi, 'set', (set, request, call) => {
      try {
        return set(request, call);
      } catch (error) {
        if (error instanceof StatusError && error.code === status.PERMISSION_DENIED)
          for (const update of request.update) set({ ...request, delete: [], replace: [], update: [update] }, call);
        throw error;
      }
    }),
  ),
  fault('pathz.enforce.write:replace-denied', 'Under any policy, a replace is denied', (router) =>
    checkingBy(({ kind }, usual) => {
      if (kind === 'replace' && router.pathz.store.committed.policy)
        throw new StatusError(status.PERMISSION_DENIED, 'the pathz policy has no mode for a replace');
      usual();
    })(router),
  ),
];
