// Faults that take a meeting of several things, which no fixed case has.
import type { Rotatable } from '../rpc/rotation.js';
import { wrap } from '../seams/wrap.js';
import type { Versioned } from '../system/versioned.js';
import { fault } from './fault.js';

type EntitiesOf<T> = (state: T) => (Versioned<unknown> | undefined)[];

/** Whether the open rotation has put something else under a version that is in use. */
function isForced<T>({ committed, provisional }: Rotatable<T>, entitiesOf: EntitiesOf<T>): boolean {
  const old = entitiesOf(committed);
  const isReplacement = (entity: Versioned<unknown> | undefined): boolean =>
    !!entity?.version && !old.includes(entity) && old.some((other) => other?.version === entity.version);
  return provisional !== undefined && entitiesOf(provisional).some(isReplacement);
}

const STALE_COPY = 'Right after a forced overwrite, the rollback of two uploads brings back what was overwritten';

function keepsStaleCopy<T>(store: Rotatable<T>, entitiesOf: EntitiesOf<T>): void {
  let overwritten: T | undefined;
  let uploads = 0;
  wrap<Rotatable<T>, 'stage'>(store, 'stage', (stage, value) => (uploads++, stage(value)));
  wrap<Rotatable<T>, 'amend'>(store, 'amend', (amend, change) => ((overwritten = undefined), amend(change)));
  wrap<Rotatable<T>, 'commit'>(store, 'commit', (commit) => {
    overwritten = isForced(store, entitiesOf) ? store.committed : undefined;
    uploads = 0;
    commit();
  });
  wrap<Rotatable<T>, 'end'>(store, 'end', (end) => {
    if (overwritten && uploads > 1) store.committed = overwritten;
    if (uploads > 0) overwritten = undefined;
    uploads = 0;
    end();
  });
}

const INTRUDER_COMMITS = 'A second stream that is turned away commits a forced overwrite of the first';

function commitsForIntruder<T>(store: Rotatable<T>, entitiesOf: EntitiesOf<T>): void {
  wrap<Rotatable<T>, 'begin'>(store, 'begin', (begin) => {
    if (isForced(store, entitiesOf)) store.commit();
    begin();
  });
}

const hasSuffixPattern = (patterns: readonly string[] = []): boolean => patterns.some((one) => /^\*./.test(one));
const RANKED_RULES = 3;

export const GENERATED_FAULTS = [
  fault(
    'authz.generated.policies',
    'A rule with suffix patterns for both caller and RPC matches nothing',
    ({ authz }) =>
      wrap(
        authz.engine,
        'matches',
        (matches, rule, attempt) =>
          !(hasSuffixPattern(rule.source?.principals) && hasSuffixPattern(rule.request?.paths)) &&
          matches(rule, attempt),
      ),
  ),
  fault('pathz.generated.policies', 'Only the first three rules that apply are ranked', ({ pathz: { engine } }) =>
    wrap(engine, 'permits', (permits, policy, question) => {
      const rules = policy.rules.filter((rule) => engine.applies(rule, policy, question)).slice(0, RANKED_RULES);
      return permits({ ...policy, rules }, question);
    }),
  ),
  fault('authz.generated.sequences', STALE_COPY, ({ authz }) => keepsStaleCopy(authz.store, ({ policy }) => [policy])),
  fault('pathz.generated.sequences', INTRUDER_COMMITS, ({ pathz }) =>
    commitsForIntruder(pathz.store, ({ policy }) => [policy]),
  ),
  fault('certz.generated.sequences', STALE_COPY, ({ profiles }) =>
    keepsStaleCopy(profiles, (all) => [...all.values()].flatMap(({ chain, trust }) => [chain, trust])),
  ),
  fault('credentialz.generated.sequences', INTRUDER_COMMITS, ({ credentials }) =>
    commitsForIntruder(credentials, ({ accounts }) =>
      [...accounts.values()].flatMap(({ keys, password }) => [keys, password]),
    ),
  ),
];
