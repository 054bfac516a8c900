// What differs between two readings, and whose doing that is.
import { TEST_NAMES, testText } from '../dut/test-names.js';
import type { ChangeKind } from '../safety/change-kinds.js';
import type { LeftBehind } from '../safety/undoing.js';
import { groupBy } from '../support/collections.js';
import { CAUSES, type Cause, type DeviceDifference } from './result.js';
import type { Fact } from './source.js';

export interface Listed extends LeftBehind {
  kind?: ChangeKind | undefined;
}

/** The facts of one source at both times. */
export type Pair = [before: readonly Fact[], after: readonly Fact[]];

interface Shift {
  /** One of the two. */
  fact: Fact;
  before: Fact | undefined;
  after: Fact | undefined;
}

export function differencesOf(pairs: readonly Pair[], listed: readonly Listed[]): DeviceDifference[] {
  const shifts = pairs.flatMap(shiftsOf);
  const [wasThere, isThere] = [0, 1].map((time) => new Set(pairs.flatMap((pair) => pair[time]?.map(titleOf) ?? [])));
  const isWhole = ({ fact }: Shift): boolean =>
    fact.name !== undefined && !(wasThere?.has(titleOf(fact)) && isThere?.has(titleOf(fact)));
  // A written place may be among the settings too, and only its own fact knows what the run wrote there.
  const idOf = (shift: Shift): string =>
    isWhole(shift) ? titleOf(shift.fact) : (shift.fact.path ?? whatOf(shift.fact));

  const differences = [...groupBy(shifts, idOf).values()].flatMap((group): DeviceDifference[] => {
    const [first] = group;
    if (!first) return [];
    const causes = group.map((shift) => causeOf(shift, listed));
    const cause = (['listed', 'consented', 'leftover'] as const).find((one) => causes.includes(one)) ?? 'unexplained';
    const [before, after] = (['before', 'after'] as const).map((time) =>
      isWhole(first) ? summaryOf(group.flatMap((shift) => shift[time] ?? [])) : first[time]?.shown,
    );
    return [{ what: isWhole(first) ? titleOf(first.fact) : whatOf(first.fact), before, after, cause }];
  });
  return differences.sort((a, b) => CAUSES.indexOf(a.cause) - CAUSES.indexOf(b.cause));
}

function shiftsOf(pair: Pair): Shift[] {
  const [earlier, later] = [groupBy(pair[0], whatOf), groupBy(pair[1], whatOf)];
  return [...new Set([...earlier.keys(), ...later.keys()])].flatMap((what) => {
    const [before, after] = [asOne(earlier.get(what)), asOne(later.get(what))];
    const fact = after ?? before;
    return fact && before?.value !== after?.value ? { fact, before, after } : [];
  });
}

/** The entries of a list with keys that are not known all have one name. */
function asOne(facts: readonly Fact[] = []): Fact | undefined {
  const all = (part: 'value' | 'shown'): string =>
    facts
      .map((fact) => fact[part])
      .sort()
      .join('; ');
  return facts[0] && { ...facts[0], value: all('value'), shown: all('shown') };
}

function titleOf({ thing, name }: Fact): string {
  return name === undefined ? thing : `${thing} ${name}`;
}

function whatOf(fact: Fact): string {
  return fact.aspect ? `${titleOf(fact)}, ${fact.aspect}` : titleOf(fact);
}

function summaryOf(facts: readonly Fact[]): string | undefined {
  const telling = facts.filter(({ aspect, value, name }) => aspect && value !== '' && value !== name);
  const details = [...new Set(telling.map(({ aspect = '', shown }) => `${aspect} ${shown}`))].join(', ');
  return facts.length === 0 ? undefined : details ? `present (${details})` : 'present';
}

/** A consent alone explains nothing: the change has to be listed, and the new value must not be a stranger's. */
function causeOf({ fact, before, after }: Shift, listed: readonly Listed[]): Cause {
  const { name, kinds = [], isAnonymous } = fact;
  const ownNames = testNamesIn(whatOf(fact));
  const known = testNamesIn(before?.value ?? '');
  const newNames = [
    ...(before ? [] : ownNames),
    ...testNamesIn(after?.value ?? '').filter((one) => !known.includes(one)),
  ];
  const isOurs = after !== undefined && (after.isOurs === true || newNames.length > 0);

  const explains = ({ description, error = '', kind }: Listed): boolean => {
    const mentions = (word: string): boolean => `${description} ${error}`.includes(word);
    if (ownNames.length > 0) return ownNames.some(mentions);
    // A server that uses a listed profile is not itself listed, unless it was there before.
    const isNewThing = name !== undefined && !before;
    if ((!isNewThing && newNames.some(mentions)) || (fact.thing.includes('/') && mentions(fact.thing))) return true;
    if (!kind || !kinds.includes(kind)) return false;
    const isNamed = name === undefined || description.split(/[\s,]+/).includes(name);
    return kind === 'account' || kind === 'keychain' || kind === 'spare-server'
      ? isNamed
      : isOurs || (isNamed && (isAnonymous === true || !after?.value));
  };
  const entries = listed.filter(explains);
  if (entries.length > 0) return entries.some(({ error }) => error !== undefined) ? 'listed' : 'consented';
  return isOurs ? 'leftover' : 'unexplained';
}

function testNamesIn(text: string): string[] {
  const names = Object.values(TEST_NAMES).flatMap((naming) => naming.allIn(text));
  return text.includes(testText('')) ? [...names, testText('')] : names;
}
