// Faults that show only with several entries, several requests, or an ending other than a cancel.
import { create } from '@bufbuild/protobuf';
import { Credentialz, RotateHostParametersRequestSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { CredentialState } from '../aaa/credentials.js';
import { ALL_METHODS } from '../credentialz/host-changes.js';
import { pathOf } from '../datastore/path.js';
import { ADMIN_ROLE, userSteps } from '../openconfig/system.js';
import { finalizeOn } from '../seams/rotations.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

const FINALIZE_HOST = create(RotateHostParametersRequestSchema, { request: { case: 'finalize', value: {} } });

/** Each request of a stream takes the state before it for the one to go back to. */
function checkpoints(part: keyof CredentialState): Modification {
  return ({ credentials }) =>
    wrap(credentials, 'stage', (stage, state) => {
      credentials.committed = { ...credentials.committed, [part]: credentials.live[part] };
      stage(state);
    });
}

export const CREDENTIALZ_STREAM_FAULTS = [
  fault('credentialz.rotate.batch:passwords', 'A password request changes two accounts at most', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parse', (parse, request) =>
      parse(request).slice(0, request.request.case === 'password' ? 2 : undefined),
    ),
  ),
  fault(
    'credentialz.rotate.rollback-on-cancel:last-request',
    'A cancel undoes only the last account request',
    checkpoints('accounts'),
  ),
  fault(
    'credentialz.rotate.host-rollback-on-cancel:last-request',
    'A cancel undoes only the last host request',
    checkpoints('host'),
  ),
  fault('credentialz.rotate.rollback-on-disconnect:host', 'A lost connection commits host changes', (router) =>
    finalizeOn(router, Credentialz.method.rotateHostParameters, 'disconnect', () => FINALIZE_HOST),
  ),
  fault(
    'credentialz.rotate.rollback-on-rejection',
    'A rejected account request commits those before it',
    ({ credentialz, credentials }) =>
      wrap(credentialz, 'changeAccounts', (change, request) => {
        try {
          return change(request);
        } catch (error) {
          credentials.committed = credentials.live;
          throw error;
        }
      }),
  ),
  fault(
    'credentialz.rotate.invalid-keeps-old:half-applied',
    'The passwords before an invalid one are stored for good',
    ({ credentialz, credentials }) =>
      wrap(credentialz.accountChanges, 'apply', (apply, state, whole) => {
        const { request } = whole;
        if (request.case !== 'password') return apply(state, whole);
        const invalidAt = request.value.accounts.findIndex(
          ({ password }) => password?.value.case === 'cryptoHash' && !password.value.value.hashValue,
        );
        const accounts = request.value.accounts.slice(0, invalidAt);
        if (invalidAt > 0)
          credentials.amend((old) =>
            apply(old, { ...whole, request: { ...request, value: { ...request.value, accounts } } }),
          );
        return apply(state, whole);
      }),
  ),
  fault(
    'credentialz.rotate.lock-released',
    'A stream that is rejected after an accepted request keeps the lock',
    ({ credentialz, credentials }) => {
      let isStuck = false;
      wrap(credentialz, 'changeAccounts', (change, request) => {
        isStuck = credentials.provisional !== undefined;
        const response = change(request);
        isStuck = false;
        return response;
      });
      wrap(credentials, 'end', (end) => {
        end();
        if (isStuck) credentials.begin();
      });
    },
  ),
  fault(
    'credentialz.rotate.exclusive:lock-freed',
    'A host rotation that is turned away frees the lock',
    ({ credentialz, credentials }) =>
      wrap(credentialz, 'rotateHostParameters', async function* (rotate, requests) {
        try {
          yield* rotate(requests);
        } finally {
          Object.assign(credentials, { isRotating: false });
        }
      }),
  ),
  fault(
    'credentialz.rotate.exclusive:finalize',
    'Finalize on a second stream commits the change of the first',
    ({ credentialz, credentials }) =>
      wrap(credentialz, 'rotateAccountCredentials', async function* (rotate, requests) {
        if (!credentials.provisional) {
          yield* rotate(requests);
          return;
        }
        for await (const { request } of requests) {
          if (request.case !== 'finalize') break;
          return credentials.commit();
        }
        credentials.begin();
      }),
  ),

  fault('credentialz.rotate.other-kinds-kept', 'A new password takes away the keys of its account', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'changed', (changed, credentials, change) =>
      changed(change.kind === 'password' ? { ...credentials, keys: undefined } : credentials, change),
    ),
  ),
  fault(
    'credentialz.rotate.others-kept',
    'A key request takes away the keys of all other accounts',
    ({ credentialz }) =>
      wrap(credentialz.accountChanges, 'apply', (apply, state, request) => {
        const next = apply(state, request);
        if (request.request.case !== 'credential') return next;
        const isNamed = (name: string): boolean => next.accounts.get(name) !== state.accounts.get(name);
        return {
          ...next,
          accounts: new Map(
            [...next.accounts].map(([name, own]) => [name, isNamed(name) ? own : { ...own, keys: undefined }]),
          ),
        };
      }),
  ),
  fault('credentialz.rotate.others-kept:methods', 'A new CA set allows all methods again', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'userCas', (userCas, request) => ({ ...userCas(request), methods: ALL_METHODS })),
  ),
  fault(
    'credentialz.rotate.others-kept:role',
    'A key list makes its account an administrator',
    ({ credentialz, datastore }) =>
      wrap(credentialz.accountChanges, 'changed', (changed, credentials, change) => {
        if (change.kind === 'keys')
          datastore.change((edit) => edit.update(pathOf([...userSteps(change.account), 'config', 'role']), ADMIN_ROLE));
        return changed(credentials, change);
      }),
  ),

  fault(
    'credentialz.version.reuse-rejected:passwords',
    'The version of a password can be used again',
    ({ credentialz }) =>
      wrap(
        credentialz.accountChanges,
        'isVersionInUse',
        (isInUse, change) => change.kind !== 'password' && isInUse(change),
      ),
  ),
  fault(
    'credentialz.version.force-overwrite:principals',
    'force_overwrite is ignored for principal lists',
    ({ credentialz }) =>
      wrap(credentialz.accountChanges, 'apply', (apply, state, request) =>
        apply(state, { ...request, forceOverwrite: request.forceOverwrite && request.request.case !== 'user' }),
      ),
  ),
  fault(
    'credentialz.version.fresh-accepted',
    'The start of the current version counts as in use',
    ({ credentialz, credentials }) =>
      wrap(
        credentialz.accountChanges,
        'isVersionInUse',
        (_isInUse, { account, kind, credential: { version } }) =>
          version !== '' && (credentials.committed.accounts.get(account)?.[kind]?.version.startsWith(version) ?? false),
      ),
  ),
  fault('credentialz.version.force-on-finalize', 'A finalize with force_overwrite commits nothing', ({ credentialz }) =>
    wrap(credentialz, 'rotateAccountCredentials', (rotate, requests) =>
      rotate(
        (async function* () {
          for await (const message of requests)
            if (!message.forceOverwrite || message.request.case !== 'finalize') yield message;
        })(),
      ),
    ),
  ),
];
