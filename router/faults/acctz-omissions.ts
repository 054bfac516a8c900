// Records that are missing, or wrong, for only one way in.

import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  Acctz,
  GrpcService_GrpcServiceType as GrpcServiceType,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { MAX_COMMAND_CHARACTERS } from '../acctz/recorded-content.js';
import type { Call } from '../rpc/call.js';
import { commandOf, dropRecords, editCommands, editSessions, rpcOf } from '../seams/records.js';
import { declare, wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function dropRpcs(pattern: RegExp): Modification {
  return dropRecords((record) => pattern.test(rpcOf(record)?.rpcName ?? ''));
}

function dropRefusals(isDropped: (record: RecordResponse) => boolean): Modification {
  return dropRecords((record) => record.sessionInfo?.authn?.status === AuthnStatus.FAIL && isDropped(record));
}

export const ACCTZ_OMISSION_FAULTS = [
  fault('acctz.grpc.recorded:rotations', 'No Rotate stream is recorded', dropRpcs(/\/Rotate\w*$/)),
  fault('acctz.grpc.recorded:add-profile', 'AddProfile is not recorded', dropRpcs(/\/AddProfile$/)),
  fault('acctz.grpc.stream-messages', 'Only the first request of a stream is recorded', ({ accountant }) => {
    const recorded = new WeakSet<Call>();
    wrap(accountant, 'rpc', (account, call, user, decision, request) => {
      if (!recorded.has(call) || !decision.permitted) account(call, user, decision, request);
      recorded.add(call);
    });
  }),
  fault(
    'acctz.grpc.subscription-recorded',
    'Subscriptions to the records are not recorded',
    dropRpcs(/\/RecordSubscribe$/),
  ),
  fault('acctz.grpc.gribi-off', 'gRIBI is recorded although the operator has not turned that on', (router) =>
    declare(router, 'accounting', { grpc: ['gnmi', 'gnoi', 'gnsi'] }),
  ),
  fault('acctz.subscribe.refused', 'Any role may use the deprecated service', ({ gate }) =>
    wrap(gate, 'authorize', (authorize, call, caller) =>
      call.method.parent === Acctz ? { permitted: true, detail: '' } : authorize(call, caller),
    ),
  ),

  fault(
    'acctz.cmd.recorded:configuration',
    'Commands that configure are not recorded',
    dropRecords((record) => commandOf(record)?.cmd === 'set'),
  ),
  fault(
    'acctz.cmd.text:case',
    'Arguments are recorded in lower case',
    editCommands((command) => (command.cmdArgs = command.cmdArgs.map((word) => word.toLowerCase()))),
  ),
  fault(
    'acctz.cmd.truncation-flags:boundary',
    'Arguments that just fit are flagged as truncated',
    editCommands(
      (command) => (command.cmdArgsIstruncated ||= command.cmdArgs.join(' ').length === MAX_COMMAND_CHARACTERS),
    ),
  ),

  fault(
    'acctz.authz.deny:policy',
    'Calls that the authz policy denies are not recorded',
    dropRecords((record) => rpcOf(record)?.authz?.detail.includes('authz policy') === true),
  ),
  fault(
    'acctz.authz.path-denied',
    'Calls that the pathz policy denies are recorded only as permitted',
    ({ accountant }) =>
      wrap(accountant, 'rpc', (account, call, user, decision, request) => {
        if (decision.permitted || !call.accountDenial) account(call, user, decision, request);
      }),
  ),

  fault(
    'acctz.authn.failure-recorded:console',
    'Refused console logins are not recorded',
    dropRefusals(({ sessionInfo }) => sessionInfo?.remoteAddress === ''),
  ),
  fault(
    'acctz.authn.failure-recorded:certificate',
    'Refused client certificates are not recorded',
    dropRefusals(({ sessionInfo }) => sessionInfo?.authn?.type === AuthnType.TLSCERT),
  ),
  fault(
    'acctz.authn.failure-recorded:undeclared',
    'Refused RPCs are not recorded, and the profile leaves open whether logins are',
    (router) => {
      dropRefusals(({ serviceRequest }) => serviceRequest.case === 'grpcService')(router);
      declare(router, 'accounting', { startStop: 'auto' });
    },
  ),
  fault(
    'acctz.authn.failure-login:console',
    'A refused console login is recorded as ERROR',
    editSessions(({ authn, status, remoteAddress }) => {
      if (status === SessionStatus.LOGIN && remoteAddress === '' && authn?.status === AuthnStatus.FAIL)
        authn.status = AuthnStatus.ERROR;
    }),
  ),
  fault(
    'acctz.authn.failure-once:gnsi',
    'A refused gNSI call is recorded as LOGIN',
    editSessions((session, { serviceRequest }) => {
      const isGnsi = serviceRequest.case === 'grpcService' && serviceRequest.value.serviceType === GrpcServiceType.GNSI;
      if (isGnsi && session.authn?.status === AuthnStatus.FAIL) session.status = SessionStatus.LOGIN;
    }),
  ),
  fault(
    'acctz.record.component',
    'Records name a component that the router does not have',
    editSessions((_session, record) => (record.componentName = 'linecard7')),
  ),
];
