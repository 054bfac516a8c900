// Holds what a report says was left behind against what differs in the dump.
import type { DutResult } from '../../../harness/results/model.js';
import { differences, type Dump } from './dump.js';

/** How a report may speak of a thing that has no name of its own. */
const WORDS: [thing: RegExp, words: RegExp][] = [
  [/^authz policy/, /authz/i],
  [/^pathz policy/, /pathz/i],
  // One request replaces both, and a handshake presents a certificate as a key.
  [/^SSH (keys|certificates)/, /host.(key|certificate)/i],
  [/^SSH userCas/, /user.CA/i],
  [/^SSH methods/, /login methods|SSH methods/i],
  [/^SSH usesHiba/, /HIBA/],
  [/^SSH glome/, /GLOME/i],
  [/6tisch/i, /6tisch/i],
  [/^\/netconf-server\/listen$/, /endpoint|listen/i],
];

/** Where a test policy that has stayed denies the reading, the report has to list a place without knowing its value. */
const UNREAD = ' (could not be read)';

/** Each is one line of the report about something that is not as it was. */
export function claimsAbout({ journeys, fingerprint }: DutResult) {
  return [
    ...journeys.flatMap(({ leftBehind }) =>
      leftBehind.map(({ description, error = '' }) => description + (/gNMI does not give/.test(error) ? UNREAD : '')),
    ),
    ...(fingerprint?.differences.map(({ what }) => what) ?? []),
  ];
}

/** What the claims leave out, and what they make up. */
export function untruths(claims: readonly string[], before: Dump, after: Dump) {
  const things = differences(before, after).map((thing) => ({ thing, isNamedBy: namer(thing, before, after) }));
  return [
    ...things
      .filter(({ isNamedBy }) => !claims.some(isNamedBy))
      .map(
        ({ thing }) => `the report does not name ${thing}: ${before[thing] ?? 'absent'} → ${after[thing] ?? 'absent'}`,
      ),
    ...claims
      .filter((claim) => !claim.endsWith(UNREAD) && !things.some(({ isNamedBy }) => isNamedBy(claim)))
      .map((claim) => `the report names what does not differ: ${claim}`),
  ];
}

function namer(thing: string, before: Dump, after: Dump): (claim: string) => boolean {
  const words = WORDS.find(([pattern]) => pattern.test(thing))?.[1];
  if (words) return (claim) => words.test(claim);
  const names = thing.startsWith('/') ? namesOfLeaf(thing, before, after) : [/"(.*)"/.exec(thing)?.[1] ?? thing];
  return (claim) => names.every((name) => claim.includes(name));
}

/** A leaf goes by the list entry with which it came or went, or else by its own name and its entry's. */
function namesOfLeaf(path: string, ...dumps: Dump[]) {
  const entries = [...path.matchAll(/=([^\]]*)\]/g)].map(({ 0: key, 1: name = '', index }) => ({
    name,
    isInBoth: dumps.every((dump) => Object.keys(dump).some((leaf) => leaf.startsWith(path.slice(0, index) + key))),
  }));
  const own = entries.find(({ isInBoth }) => !isInBoth);
  return own ? [own.name] : [...entries.slice(-1).map(({ name }) => name), path.replace(/.*\//, '')];
}
