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
import { serviceNameOf, type Call, type GrpcConnection } from '../grpc/call.js';
import { PRODUCT } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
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
  private readonly loggedIn = new WeakSet<GrpcConnection>();

  constructor(
    private readonly history: History,
    private readonly clock: Clock,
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

  refusedRpc(call: Call, user: Authentication): void {
    this.record({ user, ends: call.connection.ends }, SessionStatus.ONCE, bareGrpcService(call));
  }

  rpc(call: Call, user: Authentication, decision: Decision, request: Message | undefined): void {
    const session = { user, ends: call.connection.ends };
    const isPerConnection = user.type === AuthnType.TLSCERT;
    if (isPerConnection) this.bracketConnection(call, session);
    const value = {
      serviceType: serviceTypeOf(call),
      rpcName: call.path,
      authz: authzOf(decision),
      ...(request && recordedPayload(call.method.input, request)),
    };
    this.record(session, isPerConnection ? SessionStatus.OPERATION : SessionStatus.ONCE, {
      case: 'grpcService',
      value,
    });
  }

  record({ user, ends, tty }: Session, status: SessionStatus, serviceRequest: ServiceRequest): void {
    const authn = {
      type: user.type,
      status: user.refusal === undefined ? AuthnStatus.SUCCESS : AuthnStatus.FAIL,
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
