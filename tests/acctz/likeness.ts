import { SessionInfo_SessionStatus as SessionStatus, type RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
import { commandOf, grpcOf, isFlagged, isRefusal, lineOf, plainLine } from './records.js';
import type { Action, Command, RpcCall, WebRequest } from './visit.js';

/** How well the content of a record fits an action. */
export const LIKENESS = { none: 0, sameKind: 1, similar: 2, exact: 3 } as const;
export type Likeness = (typeof LIKENESS)[keyof typeof LIKENESS];

const SESSION_EVENTS = [SessionStatus.LOGIN, SessionStatus.LOGOUT, SessionStatus.IDLE, SessionStatus.ENABLE];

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
  const isAboutSession = SESSION_EVENTS.includes(status) || isRefusal(record);
  return isAboutSession && !(action.kind === 'command' && fit === LIKENESS.exact && status !== SessionStatus.ENABLE)
    ? LIKENESS.none
    : fit;
}

function rpcLikeness(record: RecordResponse, { call }: RpcCall): Likeness {
  const name = grpcOf(record)?.rpcName;
  if (name === undefined) return LIKENESS.none;
  if (name === call.rpc) return LIKENESS.exact;
  return name.toLowerCase().endsWith(call.rpc.slice(1).toLowerCase()) ? LIKENESS.similar : LIKENESS.sameKind;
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
    form.startsWith(recorded) || recorded.includes(form) || overlap(form, recorded) > 0.5;
  return recorded !== '' && forms.some(isSimilar) ? LIKENESS.similar : LIKENESS.sameKind;
}

/** The share of their words that two lines have in common. */
function overlap(first: string, second: string): number {
  const [ours, theirs] = [new Set(first.split(' ')), new Set(second.split(' '))];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared / (ours.size + theirs.size - shared);
}
