// Rule 1, compare the signs: what speaks for and against a record being that of a visit, whatever it is about.
import { SECOND, type Instant } from '../../../harness/kit/basics.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { canonicalAddress, stampOf } from '../tools/records.js';
import type { User, Visit } from '../tools/visit.js';

/** How far a stamp may be from the clock that the suite reads, which may lag or be another card's. */
export const CLOCK_TOLERANCE = 5n * SECOND;

export interface Setting {
  addressTranslation: boolean;
  /** How long after a visit a device that records in batches may stamp its records. */
  horizon: bigint;
}

/** A sign that contradicts the visit. A missing port or stamp contradicts nothing. */
export type Doubt = 'name' | 'port' | 'address' | 'localPort' | 'kind' | 'early' | 'late' | 'time';

export interface Signs {
  hasName: boolean;
  /** It names a throwaway account, which nobody else uses. */
  hasOwnName: boolean;
  hasPort: boolean;
  /** Whether it is stamped after the visit began, and before it ended. */
  isAfterStart: boolean;
  isBeforeEnd: boolean;
  doubts: Doubt[];
}

export function namesOf({ username, aliases = [] }: User): string[] {
  return [username, ...aliases];
}

/** Under address translation, `portSeen` is the source port that the visit's other records give. */
export function compareSigns(record: RecordResponse, visit: Visit, setting: Setting, portSeen?: number): Signs {
  const { user, remotePort = 0, remoteAddress = '', localPort = 0 } = record.sessionInfo ?? {};
  const { case: service } = record.serviceRequest;
  const ends = setting.addressTranslation ? undefined : visit.ends;
  const { hasName, hasOwnName } = naming(user?.identity ?? '', visit.user);
  const hasPort = remotePort === (ends?.suite.port ?? portSeen);
  const contradicts: Partial<Record<Doubt, boolean>> = {
    name: !hasName,
    port: ends !== undefined && remotePort !== 0 && !hasPort,
    address: ends ? !isSameAddress(remoteAddress, ends.suite.host) : !visit.ends !== !remoteAddress,
    localPort: ends !== undefined && localPort !== 0 && localPort !== ends.device.port,
    kind: service !== undefined && (service === 'grpcService') !== (visit.style === 'grpc'),
  };
  const stamp = stampOf(record);
  const isAfterStart = stamp + resolutionOf(stamp) > visit.from;
  const doubts = (Object.keys(contradicts) as Doubt[]).filter((doubt) => contradicts[doubt]);
  if (stamp !== 0n) doubts.push(...timeDoubts(stamp, isAfterStart, visit, setting));
  return { hasName, hasOwnName, hasPort, isAfterStart, isBeforeEnd: stamp <= visit.to, doubts };
}

/** Whether any excuse could make it the record of one of the visits. */
export function mayBelong(record: RecordResponse, visits: readonly Visit[], setting: Setting): boolean {
  const { user, remotePort = 0 } = record.sessionInfo ?? {};
  const stamp = stampOf(record);
  const latestStart = stamp + CLOCK_TOLERANCE;
  // A stranger's record from earlier has two wrong signs. A replay has millions of those, so they are spared the rest.
  const isOldHistory = (visit: Visit): boolean =>
    stamp !== 0n &&
    latestStart < visit.from &&
    remotePort !== visit.ends?.suite.port &&
    !naming(user?.identity ?? '', visit.user).hasName;
  return visits.some((visit) => !isOldHistory(visit) && isConceivable(compareSigns(record, visit, setting)));
}

function naming(identity: string, user: User): Pick<Signs, 'hasName' | 'hasOwnName'> {
  // It is still ours with a realm or a prefix around it, which acctz.user.identity judges.
  const hasOwnName = !user.isShared && identity.toLowerCase().includes(user.username.toLowerCase());
  return { hasOwnName, hasName: hasOwnName || namesOf(user).includes(identity) };
}

function isConceivable({ hasOwnName, hasPort, doubts }: Signs): boolean {
  return hasOwnName || hasPort || doubts.filter((doubt) => doubt !== 'early' && doubt !== 'late').length <= 1;
}

/** The step of the device's stamps, as far as one of them shows it. */
function resolutionOf(stamp: Instant): bigint {
  return [SECOND, SECOND / 1000n, SECOND / 1_000_000n].find((step) => stamp % step === 0n) ?? 1n;
}

function timeDoubts(stamp: Instant, isAfterStart: boolean, { from, to }: Visit, { horizon }: Setting): Doubt[] {
  if (stamp < from - CLOCK_TOLERANCE || stamp > to + CLOCK_TOLERANCE + horizon) return ['time'];
  if (!isAfterStart) return ['early'];
  return stamp > to + CLOCK_TOLERANCE ? ['late'] : [];
}

function isSameAddress(first: string, second: string): boolean {
  return first === second || canonicalAddress(first) === canonicalAddress(second);
}
