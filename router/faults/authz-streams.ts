// What can go wrong on a Rotate stream that is more than one upload and a plain Finalize.
import { status } from '@grpc/grpc-js';
import type { RotateAuthzRequest } from '../../proto/gen/gnsi/authz_pb.js';
import type { Router } from '../assembly/router.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { stayingForced } from '../seams/rotations.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

/** Sees each request before the service does, and may change it. `index` is its place in the stream. */
export function onRequest(see: (request: RotateAuthzRequest, index: number, router: Router) => unknown): Modification {
  return (router) => {
    async function* seen(requests: AsyncIterable<RotateAuthzRequest>): AsyncGenerator<RotateAuthzRequest> {
      let index = 0;
      for await (const request of requests) {
        see(request, index++, router);
        yield request;
      }
    }
    wrap(router.authz, 'rotate', (rotate, requests) => rotate(seen(requests)));
  };
}

const isFinalize = ({ rotateRequest }: RotateAuthzRequest): boolean => rotateRequest.case === 'finalizeRotation';

export const AUTHZ_STREAM_FAULTS = [
  fault('authz.rotate.rollback-on-error', 'An invalid upload commits the one before it', ({ authz }) =>
    wrap(authz, 'parse', (parse, text) => {
      try {
        return parse(text);
      } catch (error) {
        if (authz.store.provisional) authz.store.commit();
        throw error;
      }
    }),
  ),
  fault(
    'authz.rotate.finalize-error',
    'A Finalize that is refused commits all the same',
    onRequest((request, _index, { authz }) => isFinalize(request) && request.authzProfileId && authz.store.commit()),
  ),
  fault(
    'authz.rotate.several-uploads',
    'A third upload on a stream is answered, but dropped',
    ({ authz: { store } }) => {
      let count = 0;
      wrap(store, 'stage', (stage, value) => {
        count = store.provisional ? count + 1 : 1;
        if (count < 3) stage(value);
      });
    },
  ),
  fault(
    'authz.rotate.concurrent-unavailable:after-refusal',
    'Refusing a second rotation releases the lock',
    (router) => {
      const { store } = router.authz;
      wrap(store, 'begin', (begin) => {
        try {
          begin();
        } catch (error) {
          Object.assign(store, { isRotating: false });
          throw error;
        }
      });
    },
  ),
  fault(
    'authz.version.reuse-rejected:prefix',
    'A version that begins like the one in force is refused',
    ({ authz: { store } }) =>
      wrap(store, 'upload', (upload, policy, isForced) => {
        const inForce = store.committed.policy?.version;
        if (!isForced && inForce && policy.version.startsWith(inForce))
          throw new StatusError(status.ALREADY_EXISTS, 'the version is in use');
        upload(policy, isForced);
      }),
  ),
  fault('authz.version.reuse-rejected:sticky-force', 'force_overwrite holds for the rest of its stream', ({ authz }) =>
    wrap(authz, 'rotate', (rotate, requests) => rotate(stayingForced(requests))),
  ),
  fault(
    'authz.version.force-on-finalize',
    'Finalize with force_overwrite is refused',
    onRequest((request) => {
      if (isFinalize(request) && request.forceOverwrite) throw invalid('force_overwrite needs an upload');
    }),
  ),
  fault(
    'authz.profile.one-at-a-time',
    'Only the first request of a stream has its profile read',
    onRequest((request, index) => index > 0 && (request.authzProfileId = '')),
  ),
];
