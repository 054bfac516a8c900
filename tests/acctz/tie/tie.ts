// Ties records to what caused them. No single field decides, so a wrong one fails its own row and loses no record.
// A first seating finds the records that are plainly ours. They show which signs this device gets wrong, and a second
// seating excuses those.
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import type { Trail } from '../tools/trail.js';
import type { Visit } from '../tools/visit.js';
import { kinship, type Doubt, type Setting } from './kinship.js';
import { LIKENESS } from './likeness.js';
import { eventsOf, fitOf, isDue, Seating, type Candidate, type Claim } from './seating.js';

export function tie(visits: readonly Visit[], records: readonly RecordResponse[], setting: Setting): Trail[] {
  const candidatesOf = (visit: Visit, portSeen?: number): Candidate[] =>
    records.map((record, index) => ({ ...kinship(record, visit, setting, portSeen), record, index }));
  const strict = visits.map((visit) => ({ visit, candidates: candidatesOf(visit), excused: [] }));
  const first = new Seating(strict);
  const namedIn = (claim: Claim): Candidate[] =>
    first
      .slotsOf(claim)
      .flatMap(({ held }) => held)
      .filter(({ hasName, record }) => hasName && record.sessionInfo?.user?.identity);

  // RPCs and commands are usually recorded by different parts of a device.
  const habits = [false, true].map((isGrpc) => {
    const family = strict.filter(({ visit }) => (visit.style === 'grpc') === isGrpc);
    const named = family.flatMap(namedIn);
    const shown = named.filter(({ hasOwnName, hasPort }) => hasOwnName || hasPort).flatMap(({ doubts }) => doubts);
    const isPlain = named.some(({ hasOwnName, doubts }) => hasOwnName || doubts.length === 0);
    return { shown, excused: isPlain ? shown : [...shown, ...simplestExcuse(family)] };
  });
  const habitsIn = ({ style }: Visit): (typeof habits)[number] | undefined => habits[Number(style === 'grpc')];

  const claims = strict.map((claim) => {
    const { visit } = claim;
    const portSeen = setting.addressTranslation ? commonPort(namedIn(claim)) : undefined;
    const candidates = portSeen ? withPortSeen(claim.candidates, candidatesOf(visit, portSeen)) : claim.candidates;
    return { visit, candidates, excused: habitsIn(visit)?.excused ?? [] };
  });
  const seating = fullestSeating(claims);
  return claims.map((claim) => trailOf(claim, seating, habitsIn(claim.visit)?.shown ?? []));
}

/** The first seating may have mixed up a user's like sessions, so the port that it saw only helps a record without the name. */
function withPortSeen(plain: readonly Candidate[], informed: readonly Candidate[]): Candidate[] {
  return plain.map((candidate) => (candidate.hasName ? candidate : (informed[candidate.index] ?? candidate)));
}

function commonPort(named: readonly Candidate[]): number | undefined {
  const ports = new Set(named.map(({ record }) => record.sessionInfo?.remotePort));
  return ports.size === 1 && named.every(({ hasOwnName }) => hasOwnName) ? [...ports][0] : undefined;
}

/** Where no record is plainly ours: the fewest wrong signs with which most visits have a record that says just what they did. */
function simplestExcuse(family: readonly Claim[]): Doubt[] {
  const options = family.map(({ visit, candidates }) =>
    candidates
      // Two wrong signs make it a stranger's, unless it has the port.
      .filter(({ doubts, hasPort, hasName }) =>
        hasPort ? doubts.length <= 2 : doubts.length <= 1 && (hasName || !doubts.includes('port')),
      )
      .filter((candidate) => eventsOf(visit).some((event) => fitOf(candidate, event, visit) === LIKENESS.exact))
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

function fullestSeating(claims: readonly Claim[]): Seating {
  const gapsIn = ({ slots }: Seating): number =>
    slots.filter((slot) => slot.held.length === 0 && (isDue(slot) || slot.event === 'login')).length;
  const byTime = new Seating(claims);
  const stampsLater = byTime.slots.some(
    ({ event, held }) => event !== 'logout' && held.some(({ isBeforeEnd }) => !isBeforeEnd),
  );
  if (!stampsLater) return byTime;
  const byOrder = new Seating(claims, true);
  return gapsIn(byOrder) < gapsIn(byTime) ? byOrder : byTime;
}

function trailOf(claim: Claim, seating: Seating, shown: readonly Doubt[]): Trail {
  const slots = seating.slotsOf(claim);
  const recordsOf = (held: readonly Candidate[] = []): RecordResponse[] => held.map(({ record }) => record);
  return {
    visit: claim.visit,
    logins: recordsOf(slots[0]?.held),
    steps: slots.flatMap(({ event, held }) =>
      typeof event === 'string' || event.outcome === 'unjudged' ? [] : { action: event, records: recordsOf(held) },
    ),
    logouts: recordsOf(slots.at(-1)?.held),
    doubtful: recordsOf(slots.flatMap(({ held }) => held).filter((candidate) => isDoubtful(candidate, shown))),
  };
}

/** An earlier connection may have had the same user, or the same port. */
function isDoubtful({ hasOwnName, hasPort, doubts }: Candidate, shown: readonly Doubt[]): boolean {
  if (hasOwnName) return doubts.includes('port') || (doubts.includes('early') && !hasPort);
  return doubts.some((doubt) => doubt === 'port' || doubt === 'early' || !(doubt === 'late' || shown.includes(doubt)));
}
