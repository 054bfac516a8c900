// Rule 4, grade the likeness: how well what a record says fits an event, whoever caused it.
import { distance } from 'fastest-levenshtein';
import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { payloadOf } from '../tools/payloads.js';
import { authzOf, commandOf, grpcOf, hasStatus, isFlagged, isRefusal, lineOf, plainLine } from '../tools/records.js';
import type { Action, Command, RpcCall, Visit, WebRequest } from '../tools/visit.js';
import type { Candidate, VisitEvent } from './claims.js';
import type { Signs } from './signs.js';

/** How well the content of a record fits an action. */
export const LIKENESS = { none: 0, sameKind: 1, similar: 2, exact: 3 } as const;
export type Likeness = (typeof LIKENESS)[keyof typeof LIKENESS];

const SESSION_EVENTS = [SessionStatus.LOGIN, SessionStatus.LOGOUT, SessionStatus.IDLE, SessionStatus.ENABLE];

/** Two lines are compared letter by letter only this far. */
const COMPARED_CHARACTERS = 200;
const MISSPELT_SHARE = 0.25;

export function gradeLikeness(candidate: Candidate, event: VisitEvent, visit: Visit): Likeness {
  if (event === 'login') return loginLikeness(candidate.record, visit, candidate);
  return event === 'logout' ? logoutLikeness(candidate.record, visit, candidate) : likeness(candidate.record, event);
}

export function likeness(record: RecordResponse, action: Action): Likeness {
  const status = record.sessionInfo?.status ?? SessionStatus.UNSPECIFIED;
  if (action.kind === 'enable') {
    return status !== SessionStatus.ENABLE
      ? LIKENESS.none
      : isRefusal(record) === (action.outcome === 'denied')
        ? LIKENESS.exact
        : LIKENESS.similar;
  }
  const fit =
    action.kind === 'command'
      ? commandLikeness(record, action)
      : action.kind === 'rpc'
        ? rpcLikeness(record, action)
        : requestLikeness(record, action);
  if (!SESSION_EVENTS.includes(status) && !isRefusal(record)) return fit;
  // An action's record may have a wrong status. One that is really about the session has no authorization.
  const hasAuthorization = action.outcome !== 'unjudged' && Boolean(authzOf(record)?.status);
  const isTelling = hasAuthorization || (action.kind === 'command' && status !== SessionStatus.ENABLE);
  return isTelling && fit === LIKENESS.exact ? fit : LIKENESS.none;
}

function loginLikeness(record: RecordResponse, visit: Visit, { hasPort, hasOwnName, doubts }: Signs): Likeness {
  if (!hasPort && doubts.includes('kind')) return LIKENESS.none;
  if (!visit.isAdmitted) {
    if (isRefusal(record) && !hasStatus(record, SessionStatus.ENABLE)) return LIKENESS.exact;
    const isOtherEvent = [SessionStatus.LOGOUT, SessionStatus.IDLE].some((status) => hasStatus(record, status));
    return hasPort || (hasOwnName && !isOtherEvent && !authzOf(record)) ? LIKENESS.sameKind : LIKENESS.none;
  }
  if (!hasStatus(record, SessionStatus.LOGIN)) return LIKENESS.none;
  if (!isRefusal(record)) return LIKENESS.exact;
  // A client's opening probe may be recorded as a refused login, so the accepted one goes first.
  if (hasPort) return LIKENESS.similar;
  return hasOwnName && visit.style !== 'grpc' ? LIKENESS.sameKind : LIKENESS.none;
}

function logoutLikeness(record: RecordResponse, { isAdmitted }: Visit, { hasPort, doubts }: Signs): Likeness {
  return isAdmitted && (hasPort || !doubts.includes('kind')) && hasStatus(record, SessionStatus.LOGOUT)
    ? LIKENESS.exact
    : LIKENESS.none;
}

function rpcLikeness(record: RecordResponse, { call }: RpcCall): Likeness {
  const grpc = grpcOf(record);
  if (!grpc) return LIKENESS.none;
  const { typeUrl = '' } = (grpc.payload.case === 'protoVal' ? grpc.payload.value : grpc.payloads[0]) ?? {};
  const hasType = typeUrl.endsWith(`/${call.method.input.typeName}`);
  // With another RPC's request in it, it may be that one's record under a wrong name.
  if (grpc.rpcName === call.rpc) return hasType || !typeUrl.includes('/') ? LIKENESS.exact : LIKENESS.similar;
  const isSimilar = hasType || grpc.rpcName.toLowerCase().endsWith(call.rpc.slice(1).toLowerCase());
  return isSimilar ? LIKENESS.similar : LIKENESS.sameKind;
}

/** Among the calls of one RPC on one connection, which may have been made at once, only the request tells. */
export function isToldByPayload(record: RecordResponse, action: Action, { actions }: Visit): boolean {
  if (action.kind !== 'rpc' || grpcOf(record)?.rpcName !== action.call.rpc) return false;
  const isRival = (other: Action): boolean =>
    other.kind === 'rpc' && other.call !== action.call && other.call.rpc === action.call.rpc;
  const payload = actions.some(isRival) ? payloadOf(record, action.call) : undefined;
  // Any request may have been emptied, so an empty one tells nothing.
  return payload?.isEqual === true && payload.bytes.length > 0;
}

/** No source says what the fields of such a record hold, so only its service type is telling. */
function requestLikeness(record: RecordResponse, { service, path }: WebRequest): Likeness {
  const command = commandOf(record);
  if (!command) return LIKENESS.none;
  if (command.serviceType === service) return LIKENESS.exact;
  return lineOf(record).split(' ').includes(path) ? LIKENESS.similar : LIKENESS.sameKind;
}

function commandLikeness(record: RecordResponse, { typed, full }: Command): Likeness {
  if (!commandOf(record)) return LIKENESS.none;
  const recorded = lineOf(record);
  const forms = [typed, full].map(plainLine);
  const isCutOpenly = isFlagged(record) && recorded !== '' && forms.some((form) => form.startsWith(recorded));
  if (forms.includes(recorded) || isCutOpenly) return LIKENESS.exact;
  const isSimilar = (form: string): boolean =>
    form.startsWith(recorded) || recorded.includes(form) || overlap(form, recorded) > 0.5 || isMisspelt(form, recorded);
  return recorded !== '' && forms.some(isSimilar) ? LIKENESS.similar : LIKENESS.sameKind;
}

/** The share of their words that two lines have in common. */
function overlap(first: string, second: string): number {
  const [ours, theirs] = [new Set(first.split(' ')), new Set(second.split(' '))];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared / (ours.size + theirs.size - shared);
}

function isMisspelt(line: string, recorded: string): boolean {
  const [ours = '', theirs = ''] = [line, recorded].map((text) => text.slice(0, COMPARED_CHARACTERS).toLowerCase());
  return distance(ours, theirs) <= ours.length * MISSPELT_SHARE;
}
