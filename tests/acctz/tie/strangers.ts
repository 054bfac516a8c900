// Rule 3, rule out strangers: which visits a record may belong to at all.
import type { Candidate, Claim } from './claims.js';
import type { Doubt, Signs } from './signs.js';

export interface Claimant {
  claim: Claim;
  candidate: Candidate;
}

/** The visits that remain for the record at `index`. One with the name and the port of a visit is not that of another. */
export function ruleOutStrangers(claims: readonly Claim[], index: number): Claimant[] {
  const plausible = claims.flatMap((claim) => {
    const candidate = claim.candidates[index];
    return candidate && isPlausible(candidate, claim.excused) ? { claim, candidate } : [];
  });
  const onSocket = plausible.filter(
    ({ claim, candidate }) => candidate.hasName && candidate.hasPort && !claim.excused.includes('port'),
  );
  return onSocket.length > 0 ? onSocket : plausible;
}

/** `excused` are the signs that this device is seen to get wrong. Of the others, one may be wrong if the rest is telling. */
export function isPlausible({ hasOwnName, hasName, hasPort, doubts }: Signs, excused: readonly Doubt[]): boolean {
  if (hasOwnName) return true;
  if (!hasName && doubts.includes('port')) return false;
  const [doubt, another] = doubts.filter((sign) => !excused.includes(sign));
  if (!doubt) return true;
  // Ports are used again, so one from another time proves nothing.
  return !another && (hasPort ? doubt !== 'time' : hasName && (doubt === 'early' || doubt === 'late'));
}
