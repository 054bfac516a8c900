import { restingOn, type Skip } from '../../../harness/kit/journey.js';
import { AuthzDetail_AuthzStatus as AuthzStatus, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { authzOf } from '../tools/records.js';
import type { Trail } from '../tools/trail.js';
import type { Command, RpcCall, WebRequest } from '../tools/visit.js';
import { isOwed, unrecorded, whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { expectAll, expectSome, fieldIs, fieldIsFilled, rule } from './rule.js';

export const NOTHING_DENIED =
  'the device was not seen to deny anything (profile.accounts.restricted, cli.denied and cli.denial)';

function authzStatusOf(record: RecordResponse): string {
  return nameIn(AuthzStatus, authzOf(record)?.status);
}

function whyNoDenials(trails: readonly Trail[]): string | Skip {
  const wasDenied = stepsOf(trails, 'command', 'request', 'rpc').some(({ action }) => action.outcome === 'denied');
  return wasDenied ? restingOn(acctz.authz.deny, 'no record has authz.status DENY') : NOTHING_DENIED;
}

function kindOf(action: Command | WebRequest | RpcCall): string | number {
  return action.kind === 'rpc' ? action.call.rpc : action.service;
}

const IS_DENY = fieldIs('DENY', authzStatusOf);

function isDeniedByPath(action: Command | WebRequest | RpcCall): boolean {
  return action.kind === 'rpc' && action.isDeniedByPath === true;
}

export const pathDenied = rule(acctz.authz.pathDenied, 'no pathz policy was seen to deny a call', (trails, check) => {
  const denials = stepsOf(trails, 'rpc').filter(({ action }) => action.outcome === 'denied');
  const ofRpcs = denials.filter(({ action }) => !action.isDeniedByPath);
  const isNeverSaid = ofRpcs.length > 0 && !denials.some(({ records }) => records.some((one) => IS_DENY.holds(one)));
  for (const { records, subject } of denials.filter(({ action }) => action.isDeniedByPath)) {
    if (isNeverSaid || records.length === 0) check(subject).skip(whyNoDenials(trails));
    else expectSome(check, subject, records, IS_DENY);
  }
});

export const authzPermit = rule(acctz.authz.permit, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'command', 'request', 'rpc')) {
    if (action.outcome === 'permitted') expectSome(check, subject, records, fieldIs('PERMIT', authzStatusOf));
  }
});

export const AUTHORIZATION_RULES = [
  authzPermit,

  rule(acctz.authz.deny, NOTHING_DENIED, (trails, check) => {
    const steps = stepsOf(trails, 'command', 'request', 'rpc');
    for (const { action, records, subject } of steps.filter((step) => step.action.outcome === 'denied')) {
      const alike = steps.filter(
        (step) => step.action.outcome === 'permitted' && kindOf(step.action) === kindOf(action),
      );
      const isUnrecordedAnyway = alike.some((step) => step.records.length === 0);
      if (records.length > 0) {
        if (!isDeniedByPath(action)) expectSome(check, subject, records, IS_DENY);
      } else if (!isOwed(action) || (isUnrecordedAnyway && !alike.every((step) => isOwed(step.action)))) continue;
      else if (isUnrecordedAnyway) check(subject).skip(unrecorded(action));
      else check(subject).holds(false, 'DENY', 'no record');
    }
  }),

  rule(acctz.authz.detail, whyNoDenials, (trails, check) => {
    for (const { records, subject } of stepsOf(trails, 'command', 'request', 'rpc')) {
      const refusals = records.filter((record) => ['DENY', 'ERROR'].includes(authzStatusOf(record)));
      expectAll(
        check,
        subject,
        refusals,
        fieldIsFilled('detail', (record) => authzOf(record)?.detail),
      );
    }
  }),
];
