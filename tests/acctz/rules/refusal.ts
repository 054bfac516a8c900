// The records of logins and requests that were turned away at authentication.
import type { Requirement } from '../../../harness/kit/journey.js';
import {
  CommandService_CmdServiceType as CmdServiceType,
  GrpcService_GrpcServiceType as GrpcServiceType,
  type RecordResponse,
} from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { authzOf, grpcOf, lineOf } from '../tools/records.js';
import { NO_METADATA_LOGIN } from '../tools/rpc-visits.js';
import type { Trail } from '../tools/trail.js';
import type { Visit } from '../tools/visit.js';
import { NO_START_STOP, recordsLogins, START_STOP_UNSEEN, whyNoLogins } from './absence.js';
import { expectSome, fieldIs, rule, type Rule } from './rule.js';
import { statusOf } from './session.js';
import { SOCKET_RULES } from './socket.js';
import { authnCause, authnStatusOf, identity } from './user.js';

function refusalsIn(trails: readonly Trail[]): Trail[] {
  return trails.filter(({ visit }) => !visit.isAdmitted);
}

export const failureRecorded = rule(
  acctz.authn.failureRecorded,
  'nothing was refused',
  (trails, check, { profile }) => {
    const { startStop } = profile.accounting;
    if (startStop === false) return check().doesNotApply(NO_START_STOP);
    if (startStop === 'auto' && !recordsLogins(trails)) return check().skip(START_STOP_UNSEEN);
    for (const { visit, logins } of refusalsIn(trails))
      check(visit.label).holds(logins.length > 0, 'a record', logins.length > 0 ? 'recorded' : 'none');
  },
);

function serviceTypeOf({ serviceRequest }: RecordResponse): string {
  if (serviceRequest.case === 'grpcService') return nameIn(GrpcServiceType, serviceRequest.value.serviceType);
  return nameIn(CmdServiceType, serviceRequest.value?.serviceType);
}

/** What a record holds beyond its service type. */
function extrasOf(record: RecordResponse): string[] {
  const grpc = grpcOf(record);
  const present = {
    'a command': lineOf(record),
    'a payload': grpc?.payload.case ?? grpc?.payloads.length,
    authz: authzOf(record)?.status,
  };
  return Object.entries(present).flatMap(([name, value]) => (value ? name : []));
}

/** An SSH login leads to the CLI or to a shell, and the device knows better which. */
export function namesService(record: RecordResponse, { service }: Visit): boolean {
  const names = [service?.toUpperCase() ?? [], !service || service === 'netconf' ? ['CLI', 'SHELL'] : []];
  return names.flat().includes(serviceTypeOf(record));
}

export const failureMinimal = rule(acctz.authn.failureMinimal, whyNoLogins, (trails, check) => {
  const surplusOf = (record: RecordResponse): string[] => [
    ...(record.sessionInfo?.user?.role ? ['a role'] : []),
    ...extrasOf(record),
  ];
  for (const { visit, logins } of refusalsIn(trails)) {
    expectSome(check, visit.label, logins, {
      expected: 'the service type, and nothing else',
      holds: (record) => (visit.isHandshake ?? namesService(record, visit)) && surplusOf(record).length === 0,
      actual: (record) => [`service type ${serviceTypeOf(record)}`, ...surplusOf(record)].join(', '),
    });
  }
});

function recordedAs(requirement: Requirement, expected: string): Rule {
  return rule(requirement, whyNoLogins, (trails, check, dut) => {
    for (const { visit, logins } of refusalsIn(trails)) {
      if (visit.isHandshake && logins.length === 0) check(visit.label).doesNotApply('the handshake left no record');
      else if (visit.style === 'grpc' && !visit.isPerRequest && !visit.isHandshake)
        check(visit.label).doesNotApply(NO_METADATA_LOGIN);
      else if (logins.length === 0) check(visit.label).skip(whyNoLogins(trails, dut));
      else
        expectSome(
          check,
          visit.label,
          logins,
          fieldIs(expected, (record) => `${statusOf(record)} with ${authnStatusOf(record)}`),
        );
    }
  });
}

export const failureLogin = recordedAs(acctz.authn.failureLogin, 'LOGIN with FAIL');
export const failureOnce = recordedAs(acctz.authn.failureOnce, 'ONCE with FAIL');
export const backendError = recordedAs(acctz.authn.backendError, 'LOGIN with ERROR');

export const REFUSAL_RULES = [failureRecorded, ...SOCKET_RULES, identity, authnCause, failureMinimal];
