// Rule 2, excuse the device's habits: a sign that it gets wrong in records that are plainly ours counts against none.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { candidatesOf, eventsOf, seatsOf, type Candidate, type Claim, type Habits, type Seating } from './claims.js';
import { gradeLikeness, LIKENESS } from './likeness.js';
import type { Doubt, Setting } from './signs.js';

/** `trial` is a seating in which nothing was excused. */
export function excuseHabits(trial: Seating, records: readonly RecordResponse[], setting: Setting): Claim[] {
  // RPCs and commands are usually recorded by different parts of a device.
  const isGrpc = ({ visit }: Claim): boolean => visit.style === 'grpc';
  const ofRpcs = habitsIn(trial, trial.claims.filter(isGrpc));
  const ofCommands = habitsIn(
    trial,
    trial.claims.filter((claim) => !isGrpc(claim)),
  );

  return trial.claims.map((claim) => {
    const { visit } = claim;
    const portSeen = setting.addressTranslation ? commonPort(namedIn(trial, claim)) : undefined;
    const candidates = portSeen
      ? withPortSeen(claim.candidates, candidatesOf(visit, records, setting, portSeen))
      : claim.candidates;
    return { visit, candidates, ...(isGrpc(claim) ? ofRpcs : ofCommands) };
  });
}

function habitsIn(trial: Seating, family: readonly Claim[]): Habits {
  const named = family.flatMap((claim) => namedIn(trial, claim));
  const shown = named.filter(({ hasOwnName, hasPort }) => hasOwnName || hasPort).flatMap(({ doubts }) => doubts);
  const isPlain = named.some(({ hasOwnName, doubts }) => hasOwnName || doubts.length === 0);
  return { shown, excused: isPlain ? shown : [...shown, ...simplestExcuse(family)] };
}

/** The records that the trial gave the visit, and that name its user. */
function namedIn(trial: Seating, claim: Claim): Candidate[] {
  return seatsOf(trial, claim)
    .flatMap(({ held }) => held)
    .filter(({ hasName, record }) => hasName && record.sessionInfo?.user?.identity);
}

/** Where no record is plainly ours: the fewest wrong signs with which most visits have a record that says just what they did. */
function simplestExcuse(family: readonly Claim[]): Doubt[] {
  const options = family.map(({ visit, candidates }) =>
    candidates
      // Two wrong signs make it a stranger's, unless it has the port.
      .filter(({ doubts, hasPort, hasName }) =>
        hasPort ? doubts.length <= 2 : doubts.length <= 1 && (hasName || !doubts.includes('port')),
      )
      .filter((candidate) => eventsOf(visit).some((event) => gradeLikeness(candidate, event, visit) === LIKENESS.exact))
      .map(({ doubts }) => doubts),
  );
  const excuses = [...new Map(options.flat().map((doubts) => [doubts.join(), doubts])).values()];
  const explainsMost = (excuse: Doubt[]): boolean => {
    const explained = options.filter((list) => list.some((doubts) => doubts.every((doubt) => excuse.includes(doubt))));
    // Another name at another time is what a port that was used before looks like, so one visit is too few.
    const isLikeReuse = excuse.includes('name') && excuse.some((doubt) => ['early', 'late', 'time'].includes(doubt));
    return explained.length > family.length / 2 && explained.length > Number(isLikeReuse);
  };
  return excuses.sort((a, b) => a.length - b.length).find(explainsMost) ?? [];
}

/** The trial may have mixed up a user's like sessions, so the port that it saw only helps a record without the name. */
function withPortSeen(plain: readonly Candidate[], informed: readonly Candidate[]): Candidate[] {
  return plain.map((candidate) => (candidate.hasName ? candidate : (informed[candidate.index] ?? candidate)));
}

function commonPort(named: readonly Candidate[]): number | undefined {
  const ports = new Set(named.map(({ record }) => record.sessionInfo?.remotePort));
  return ports.size === 1 && named.every(({ hasOwnName }) => hasOwnName) ? [...ports][0] : undefined;
}
