// The ways in which authz and pathz rotations can go wrong alike.
import type { Router } from '../assembly/router.js';
import type { PolicyStore } from '../rpc/policy-store.js';
import { wrap, type Modification } from '../seams/wrap.js';

type StoreOf = (router: Router) => PolicyStore<unknown>;

export const losesCommit =
  (storeOf: StoreOf): Modification =>
  (router) =>
    wrap(storeOf(router), 'commit', () => undefined);

export const allowsOverlap =
  (storeOf: StoreOf): Modification =>
  (router) =>
    wrap(storeOf(router), 'begin', () => undefined);

export const alwaysForces =
  (storeOf: StoreOf, isForced: boolean): Modification =>
  (router) =>
    wrap(storeOf(router), 'upload', (upload, policy) => upload(policy, isForced));

export const losesVersionOnReboot =
  (storeOf: StoreOf): Modification =>
  (router) =>
    router.chassis.on('up', () =>
      storeOf(router).amend(({ policy }) => ({ policy: policy && { ...policy, version: '' } })),
    );
