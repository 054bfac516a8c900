import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import type { Edit } from '../datastore/edit.js';
import type { Config, Leaf } from '../datastore/leaves.js';
import type { Chassis } from '../system/chassis.js';

export type StoreName = 'running' | 'candidate';

/** Running is the router's one datastore. The candidate is a copy that exists while it has changes. */
export class Stores {
  private candidate: Config | undefined;
  /** The session that holds each lock. */
  private readonly locks = new Map<StoreName, number>();

  constructor(
    private readonly datastore: Datastore,
    chassis: Chassis,
  ) {
    chassis.on('down', () => (this.candidate = undefined));
  }

  config(store: StoreName): Leaf[] {
    return store === 'candidate' && this.candidate
      ? [...this.candidate.values()]
      : this.datastore.read([], 'config', 'ietf');
  }

  /** All or nothing. The candidate is held against the schema's other rules only when it is committed. */
  edit(store: StoreName, session: number, describe: (edit: Edit) => void): void {
    this.requireUnlocked(store, session);
    if (store === 'running') return this.datastore.change(describe, 'ietf');
    const edit = this.datastore.draft('ietf', this.candidate);
    describe(edit);
    this.candidate = edit.result;
  }

  commit(session: number): void {
    const { candidate } = this;
    this.requireUnlocked('candidate', session);
    if (candidate) this.edit('running', session, (edit) => edit.adopt(candidate));
    this.candidate = undefined;
  }

  discard(session: number): void {
    this.requireUnlocked('candidate', session);
    this.candidate = undefined;
  }

  lock(store: StoreName, session: number): void {
    if (this.locks.has(store)) throw new DataError('lock-denied', `session ${this.locks.get(store) ?? 0} has the lock`);
    if (store === 'candidate' && this.candidate) throw new DataError('lock-denied', 'the candidate has changes');
    this.locks.set(store, session);
  }

  unlock(store: StoreName, session: number): void {
    if (this.locks.get(store) !== session)
      throw new DataError('operation-failed', 'this session does not have the lock');
    if (store === 'candidate') this.candidate = undefined;
    this.locks.delete(store);
  }

  release(session: number): void {
    for (const [store, holder] of this.locks) if (holder === session) this.unlock(store, session);
  }

  private requireUnlocked(store: StoreName, session: number): void {
    if ((this.locks.get(store) ?? session) !== session)
      throw new DataError('in-use', `another session has locked ${store}`);
  }
}
