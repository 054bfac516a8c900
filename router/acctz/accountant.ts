import { create, type Message, type MessageInitShape } from '@bufbuild/protobuf';
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  AuthnDetail_AuthnType as AuthnType,
  AuthzDetail_AuthzStatus as AuthzStatus,
  CommandService_CmdServiceType as CmdServiceType,
  GrpcService_GrpcServiceType as GrpcServiceType,
  RecordResponseSchema,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import type { Decision } from '../aaa/roles.js';
import type { Authentication, Session } from '../aaa/session.js';
import { serviceNameOf, type Call, type GrpcConnection } from '../rpc/call.js';
import { PRODUCT } from '../system/chassis.js';
import { NANOS_PER_SECOND, type Clock } from '../system/clock.js';
import type { SocketEnds } from '../system/port.js';
import type { AcctzCounters } from './counters.js';
import { toTimestamp, type History } from './history.js';
import { recordedCommand, recordedPayload } from './recorded-content.js';

type ServiceRequest = MessageInitShape<typeof RecordResponseSchema>['serviceRequest'];

export interface Command {
  service: CmdServiceType;
  /** As typed, without grouping quotes. */
  typed: readonly string[];
  /** With abbreviations written out. */
  words: readonly string[];
}

const TCP = 6;
const CLI_SESSION: ServiceRequest = { case: 'cmdService', value: { serviceType: CmdServiceType.CLI } };
const WITH_AUTHN = new Set([SessionStatus.LOGIN, SessionStatus.ONCE, SessionStatus.ENABLE]);

/** Turns what users do into records. */
export class Accountant {
  /** Together with the history's depth, this bounds the memory that accounting takes. */
  maxPayloadBytes = 16 * 1024;
  private readonly loggedIn = new WeakSet<GrpcConnection>();

  constructor(
    private readonly history: History,
    private readonly clock: Clock,
    private readonly counters: AcctzCounters,
  ) {}

  /** Accepted or refused. */
  login(session: Session): void {
    this.record(session, SessionStatus.LOGIN, CLI_SESSION);
  }

  logout(session: Session): void {
    this.record(session, SessionStatus.LOGOUT, CLI_SESSION);
  }

  command(session: Session, { service, words }: Command, decision: Decision): void {
    const value = { serviceType: service, ...recordedCommand(words), authz: authzOf(decision) };
    this.record(session, SessionStatus.OPERATION, { case: 'cmdService', value });
  }

  /** Granted or refused. */
  escalation(session: Session): void {
    this.record(session, SessionStatus.ENABLE, CLI_SESSION);
  }

  /** There is no decision if the user was refused. */
  webRequest(
    session: Session,
    serviceType: CmdServiceType,
    words: readonly string[],
    decision: Decision | undefined,
  ): void {
    const value = { serviceType, ...(decision && { ...recordedCommand(words), authz: authzOf(decision) }) };
    this.record(session, SessionStatus.ONCE, { case: 'cmdService', value });
  }

  /** Old records of somebody else, a millisecond apart, as a production device has them. */
  backfill(count: number): void {
    const sessionInfo = {
      localAddress: '192.0.2.1',
      localPort: 22,
      remoteAddress: '198.51.100.7',
      remotePort: 50_000,
      ipProto: TCP,
      status: SessionStatus.OPERATION,
      user: { identity: 'earlier', role: 'operator' },
    };
    const serviceRequest: ServiceRequest = {
      case: 'cmdService',
      value: {
        serviceType: CmdServiceType.CLI,
        cmd: 'show',
        cmdArgs: ['version'],
        authz: { status: AuthzStatus.PERMIT },
      },
    };
    const newest = this.clock.now() - 60n * NANOS_PER_SECOND;
    const stamps = Array.from({ length: count }, (_, index) => newest - BigInt(count - index) * 1_000_000n);
    this.history.appendCopies(create(RecordResponseSchema, { sessionInfo, serviceRequest }), stamps);
  }

  refusedRpc(call: Call, user: Authentication): void {
    this.record({ user, ends: call.connection.ends }, SessionStatus.ONCE, bareGrpcService(call));
  }

  /** A client certificate that is not trusted. No RPC has shown yet which service it was for. */
  refusedConnection(ends: SocketEnds, certificate: GrpcConnection['certificate']): void {
    const identity = certificate?.uris[0] ?? certificate?.commonName ?? '';
    const user = { type: AuthnType.TLSCERT, identity, refusal: 'the certificate is not trusted' };
    this.record({ user, ends }, SessionStatus.LOGIN, { case: 'grpcService', value: {} });
  }

  rpc(call: Call, user: Authentication, decision: Decision, request: Message | undefined): void {
    const session = { user, ends: call.connection.ends };
    const isPerConnection = user.type === AuthnType.TLSCERT;
    if (isPerConnection) this.bracketConnection(call, session);
    const value = {
      serviceType: serviceTypeOf(call),
      rpcName: call.path,
      authz: authzOf(decision),
      ...(request && recordedPayload(call.method.input, request, this.maxPayloadBytes)),
    };
    this.record(session, isPerConnection ? SessionStatus.OPERATION : SessionStatus.ONCE, {
      case: 'grpcService',
      value,
    });
  }

  record({ user, ends, tty }: Session, status: SessionStatus, serviceRequest: ServiceRequest): void {
    const authn = {
      type: user.type,
      status:
        user.refusal === undefined ? AuthnStatus.SUCCESS : user.isUndecided ? AuthnStatus.ERROR : AuthnStatus.FAIL,
      cause: user.refusal,
    };
    const sessionInfo = {
      ...(ends && { ...ends, ipProto: TCP, channelId: '0' }),
      tty,
      status,
      user: { identity: user.identity, role: user.role, sshPrincipal: user.principal },
      authn: WITH_AUTHN.has(status) ? authn : undefined,
    };
    const timestamp = toTimestamp(this.clock.now());
    this.publish(
      create(RecordResponseSchema, { sessionInfo, timestamp, serviceRequest, componentName: PRODUCT.component }),
    );
  }

  publish(record: RecordResponse): void {
    this.counters.countRecord(record);
    this.history.append(record);
  }

  /** A client certificate authenticates the whole connection, which makes it a session. */
  private bracketConnection(call: Call, session: Session): void {
    const { connection } = call;
    if (this.loggedIn.has(connection)) return;
    this.loggedIn.add(connection);
    this.record(session, SessionStatus.LOGIN, bareGrpcService(call));
    connection.closed.addEventListener('abort', () =>
      this.record(session, SessionStatus.LOGOUT, bareGrpcService(call)),
    );
  }
}

function authzOf({ permitted, detail }: Decision): { status: AuthzStatus; detail: string } {
  return { status: permitted ? AuthzStatus.PERMIT : AuthzStatus.DENY, detail };
}

function serviceTypeOf(call: Call): GrpcServiceType {
  return GrpcServiceType[serviceNameOf(call) as keyof typeof GrpcServiceType];
}

function bareGrpcService(call: Call): ServiceRequest {
  return { case: 'grpcService', value: { serviceType: serviceTypeOf(call) } };
}
