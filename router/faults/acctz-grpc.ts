import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthzDetail_AuthzStatus as AuthzStatus,
  GrpcService_GrpcServiceType as GrpcServiceType,
  SessionInfo_SessionStatus as SessionStatus,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { dropRecords, editRpcs, editSessions, rpcOf } from '../seams/records.js';
import { fault } from './fault.js';

export const ACCTZ_GRPC_FAULTS = [
  fault(
    'acctz.grpc.recorded',
    'gNOI calls that only read are not recorded',
    dropRecords((record) => rpcOf(record)?.rpcName.endsWith('/Time') ?? false),
  ),
  fault(
    'acctz.grpc.service-type',
    'gNSI calls are recorded as gNMI calls',
    editRpcs((rpc) => rpc.serviceType === GrpcServiceType.GNSI && (rpc.serviceType = GrpcServiceType.GNMI)),
  ),
  fault(
    'acctz.grpc.rpc-name',
    'rpc_name lacks its leading slash',
    editRpcs((rpc) => (rpc.rpcName = rpc.rpcName.slice(1))),
  ),
  fault(
    'acctz.grpc.rpc-name:another',
    'A Set is recorded under the name of Capabilities',
    editRpcs((rpc) => (rpc.rpcName = rpc.rpcName.replace(/gNMI\/Set$/, 'gNMI/Capabilities'))),
  ),
  fault(
    'acctz.grpc.payload:absent',
    'No payload is recorded',
    editRpcs((rpc) => (rpc.payload = { case: undefined })),
  ),
  fault(
    'acctz.authn.success:grpc',
    'Permitted requests are recorded as failed authentications',
    editRpcs((_rpc, { authn }) => authn && Object.assign(authn, { status: AuthnStatus.FAIL, cause: 'none' })),
  ),
  fault(
    'acctz.grpc.payload',
    'Payloads are empty messages',
    editRpcs(({ payload }) => payload.case === 'protoVal' && (payload.value.value = new Uint8Array())),
  ),
  fault(
    'acctz.grpc.payload-truncated',
    'A cut payload is not flagged',
    editRpcs((rpc) => (rpc.payloadIstruncated = false)),
  ),
  fault(
    'acctz.grpc.payload-truncated:whole',
    'Whole payloads are flagged',
    editRpcs((rpc) => (rpc.payloadIstruncated = true)),
  ),
  fault(
    'acctz.session.status-once',
    'Requests are recorded as OPERATION',
    editSessions(
      (session) =>
        session.status === SessionStatus.ONCE && !session.authn?.cause && (session.status = SessionStatus.OPERATION),
    ),
  ),
  fault(
    'acctz.session.local-address:ipv6',
    'IPv6 addresses are left out',
    editSessions((session) => session.localAddress.includes(':') && (session.localAddress = '')),
  ),
  fault(
    'acctz.session.tty:grpc',
    'gRPC records name a terminal',
    editRpcs((_rpc, session) => (session.tty = 'grpc')),
  ),
  fault(
    'acctz.authz.deny:grpc',
    'Denied RPCs are not recorded',
    dropRecords((record) => rpcOf(record)?.authz?.status === AuthzStatus.DENY),
  ),
];
