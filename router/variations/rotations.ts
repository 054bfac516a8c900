import { setTimeout as delay } from 'node:timers/promises';
import type { Message } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';
import { StatusError } from '../basics/status-error.js';
import { DEFAULT_PROFILE } from '../certz/profiles.js';
import { pathOf } from '../datastore/path.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { serverSteps } from '../openconfig/system.js';
import type { Call } from '../rpc/call.js';
import type { PolicyStore } from '../rpc/policy-store.js';
import type { Rotatable } from '../rpc/rotation.js';
import { editErrors, editResponses } from '../seams/calls.js';
import { declare, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const LINGER_MS = 120;
const STREAM_END_MS = 400;
const ONE_ROTATION_EACH = ['credentialz-4', 'certz-3.1', 'authz-2.1', 'pathz-1'];

function isRotation({ method }: Call): boolean {
  return method.name.startsWith('Rotate');
}

function rememberVersions<Policy>(store: PolicyStore<Policy>): void {
  const used = new Set<string | undefined>();
  wrap<PolicyStore<Policy>, 'commit'>(store, 'commit', (commit) => {
    commit();
    used.add(store.committed.policy?.version);
  });
  wrap<PolicyStore<Policy>, 'upload'>(store, 'upload', (upload, policy, isForced) => {
    if (!isForced && used.has(policy.version))
      throw new StatusError(status.ALREADY_EXISTS, 'that version was used before');
    upload(policy, isForced);
  });
}

export const ROTATION_VARIATIONS: Variation[] = [
  {
    name: 'finalize-reply-optional',
    description: 'Finalize is answered by a message, and the stream stays open until the client half-closes',
    journeys: [...ONE_ROTATION_EACH, 'credentialz-x2', 'certz-x6', 'authz-3', 'pathz-x12'],
    apply: ({ dispatcher }) =>
      wrap(dispatcher, 'respond', async function* (respond, call, received) {
        const requests = received[Symbol.asyncIterator]();
        const keptOpen: AsyncIterable<Message> = { [Symbol.asyncIterator]: () => ({ next: () => requests.next() }) };
        yield* respond(call, isRotation(call) ? keptOpen : { [Symbol.asyncIterator]: () => requests });
        if (!isRotation(call)) return;
        // Authz has answered already.
        if (call.method !== Authz.method.rotate) yield {};
        while (!(await requests.next()).done);
      }),
  },
  {
    name: 'authz-finalize-unanswered',
    description: 'The Finalize of an authz rotation is answered by the status alone, as in the other services',
    journeys: ['authz-2.1', 'authz-3', 'authz-x10'],
    apply: ({ authz }) =>
      wrap(authz, 'rotate', async function* (rotate, requests) {
        for await (const response of rotate(requests)) if (response.rotateResponse) yield response;
      }),
  },
  {
    name: 'bind-after-finalize',
    description: 'A gRPC server can be bound only to an SSL profile whose certificate is finalized',
    journeys: ['certz-3.1', 'certz-x6'],
    apply: ({ grpc, profiles }) => wrap(grpc, 'canBind', (_live, id) => profiles.isFinalized(id)),
  },
  {
    name: 'empty-rotate-response',
    description: 'The responses to authz and pathz uploads have no member',
    journeys: ['authz-1.1', 'authz-2.1', 'authz-3', 'pathz-1', 'pathz-x4'],
    apply(router) {
      editResponses(router, Authz.method.rotate, (response) => (response.rotateResponse = { case: undefined }));
      editResponses(router, Pathz.method.rotate, (response) => (response.response = { case: undefined }));
    },
  },
  {
    name: 'rotation-lock-lingers',
    description: 'After a stream has ended, its rollback takes a while, and the next rotation is refused meanwhile',
    journeys: [
      'credentialz-x2',
      'credentialz-x3',
      'credentialz-x4',
      'credentialz-x8',
      'credentialz-x25',
      'certz-x5',
      'certz-x6',
      'certz-x7',
      'certz-x8',
      'certz-x20',
      'authz-2.2',
      'authz-2.3',
      'authz-x4',
      'authz-x9',
      'pathz-1',
      'pathz-x4',
      'pathz-x14',
      'authz-x14',
      'pathz-x16',
    ],
    apply({ credentials, profiles, authz, pathz }) {
      for (const store of [credentials, profiles, authz.store, pathz.store])
        wrap<Pick<Rotatable<unknown>, 'end'>, 'end'>(store, 'end', (end) => void setTimeout(end, LINGER_MS));
    },
  },
  {
    name: 'aborted-rejections',
    description:
      'Where the protos name no status code for it, a rotation is rejected with ABORTED, and a text that tells nothing',
    journeys: ['authz-2.3', 'authz-x3', 'pathz-x7'],
    apply: ({ dispatcher }) =>
      wrap(dispatcher, 'respond', async function* (respond, call, received) {
        try {
          yield* respond(call, received);
        } catch (error) {
          const isUnnamed =
            error instanceof StatusError && error.code === status.INVALID_ARGUMENT && !call.path.includes('Certz');
          throw isRotation(call) && isUnnamed ? new StatusError(status.ABORTED, 'the request failed') : error;
        }
      }),
  },
  {
    name: 'slow-finalize',
    description: 'Storing a finalized change takes longer than ending an abandoned rotation may',
    journeys: ['authz-3', 'certz-x7', 'pathz-4'],
    apply(router) {
      async function* delayed(requests: AsyncIterable<Message>): AsyncGenerator<Message> {
        for await (const request of requests) {
          const { rotateRequest } = request as { rotateRequest?: { case?: string } };
          if (rotateRequest?.case === 'finalizeRotation') await delay(1.5 * STREAM_END_MS);
          yield request;
        }
      }
      wrap(router.gate, 'admit', (admit, call, received) =>
        admit(call, isRotation(call) ? delayed(received) : received),
      );
      declare(router, 'deadlines', { streamEnd: STREAM_END_MS / 1000 });
    },
    excludes: ['*'],
  },
  {
    name: 'versions-persist',
    description: 'A policy version that was ever finalized is refused, and not only the current one',
    journeys: [
      'authz-1.1',
      'authz-2.1',
      'authz-2.4',
      'authz-4',
      'authz-3',
      'pathz-1',
      'pathz-x4',
      'pathz-x12',
      'pathz-x16',
    ],
    apply({ authz, pathz }) {
      rememberVersions(authz.store);
      rememberVersions(pathz.store);
    },
  },
  {
    name: 'default-profile-name',
    description: 'The default SSL profile is called gnxi',
    journeys: ['certz-x1', 'certz-x2', 'certz-x9', 'certz-x10'],
    concedes: { 'certz.profile.default-listed': 'warn' },
    skips: ['certz-x2'],
    apply({ profiles, datastore }) {
      profiles.defaultId = 'gnxi';
      profiles.amend(
        (all) => new Map([...all].map(([id, profile]) => [id === DEFAULT_PROFILE ? 'gnxi' : id, profile])),
      );
      datastore.change((edit) =>
        edit.update(pathOf([...serverSteps(MANAGEMENT_SERVER), 'config', 'certificate-id']), 'gnxi'),
      );
    },
  },
  {
    name: 'unspecified-error-code',
    description: 'Where the protos name no status code, gNSI answers UNKNOWN',
    journeys: [
      'credentialz-x5',
      'credentialz-x12',
      'certz-x1',
      'certz-x2',
      'certz-x4',
      'sec-3.1',
      'authz-2.3',
      'authz-x2',
      'pathz-1',
      'pathz-3',
      'pathz-x1',
      'pathz-x14',
    ],
    apply: (router) =>
      editErrors(router, ({ path }, code) => {
        const isNamed =
          !path.startsWith('/gnsi.') ||
          [
            status.ALREADY_EXISTS,
            status.UNAVAILABLE,
            status.UNIMPLEMENTED,
            status.UNAUTHENTICATED,
            status.PERMISSION_DENIED,
          ].includes(code) ||
          path.endsWith('.Authz/Get') ||
          (path.endsWith('.Certz/Rotate') && [status.NOT_FOUND, status.INVALID_ARGUMENT].includes(code));
        return isNamed ? code : status.UNKNOWN;
      }),
  },
];
