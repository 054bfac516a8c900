// RPCs that carry several requests, or that ask for the records themselves.
import { status } from '@grpc/grpc-js';
import { counted } from '../../../harness/kit/basics.js';
import { statusName } from '../../../harness/kit/grpc.js';
import { acctz } from '../requirements.js';
import { kindOf, recordedKinds } from '../tools/payloads.js';
import { requestsIn } from '../tools/records.js';
import type { RpcCall } from '../tools/visit.js';
import { whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { rule } from './rule.js';

export const streamMessages = rule(acctz.grpc.streamMessages, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    if (!action.messages || records.length === 0) continue;
    const sent = action.messages.map((message) => kindOf(action.call.method.input, message));
    const kinds = recordedKinds(records, action.call);
    const timesIn = (list: readonly string[], kind: string): number => list.filter((other) => other === kind).length;
    // Whether there is a payload at all is another row.
    const hasEachKind = !kinds?.length || sent.every((kind) => timesIn(kinds, kind) >= timesIn(sent, kind));
    check(subject).holds(
      requestsIn(records) >= sent.length && hasEachKind,
      `${counted(sent.length, 'request')}: ${sent.join(', ')}`,
      [counted(requestsIn(records), 'request'), ...(kinds?.length ? [kinds.join(', ')] : [])].join(': '),
    );
  }
});

export const subscriptionRecorded = rule(
  acctz.grpc.subscriptionRecorded,
  'no subscription was made as an accounted call (profile.accounting.grpc)',
  (trails, check) => {
    const steps = stepsOf(trails, 'rpc');
    for (const { action, records, subject } of steps.filter((step) => step.action.call.isEndless)) {
      // Where no call of the service with this outcome is recorded, that is the finding of another row.
      const isAlike = ({ call, outcome }: RpcCall): boolean =>
        !call.isEndless && call.service === action.call.service && outcome === action.outcome;
      const alike = steps.filter((step) => isAlike(step.action));
      if (records.length > 0 || alike.length === 0 || alike.some((step) => step.records.length > 0))
        check(subject).holds(records.length > 0, 'a grpc_service record', records.length > 0 ? 'recorded' : 'none');
    }
  },
);

export const subscriberRefused = rule(
  acctz.subscribe.refused,
  'it needs a restricted account that is declared not to be let in (profile.accounting.closedToRestricted)',
  (trails, check) => {
    const attempts = trails.flatMap(({ visit }) =>
      visit.actions.flatMap((action) => (action.kind === 'rpc' && action.call.isEndless ? { action, visit } : [])),
    );
    const served = attempts.filter(({ action }) => action.outcome === 'permitted' && action.code === status.OK);
    for (const { action, visit } of attempts.filter((attempt) => attempt.visit.user.mayNotSubscribe)) {
      const { call, code = status.OK } = action;
      if (served.some((control) => control.action.call === call))
        check(`${call.rpc} in the ${visit.label}`).holds(code !== status.OK, 'refused', statusName(code));
    }
  },
);
