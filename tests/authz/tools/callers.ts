// Somebody who makes real calls on one server, and how each call fares for them when no policy denies it.
import { status } from '@grpc/grpc-js';
import { Deadline } from '../../../harness/kit/basics.js';
import type { Identity } from '../../../harness/kit/certificates.js';
import type { Dut, GrpcServiceName } from '../../../harness/kit/device.js';
import {
  orRefusal,
  RpcError,
  statusOfCall,
  type GrpcConnection,
  type GrpcEndpoint,
  type HarmlessCall,
} from '../../../harness/kit/grpc.js';
import { ConnectionError } from '../../../harness/kit/journey.js';
import type { Server } from '../../certz/tools/server.js';
import { isAdmission, TURNED_AWAY, type Outcome, type RealCell } from './outcomes.js';

/** A caller's connections, by where they lead. Each is made by the first call that needs it. */
export type Line = Map<string, GrpcConnection>;

export class Caller {
  /** The controls. Undefined where the transport failed. */
  readonly usual = new Map<HarmlessCall, status | undefined>();

  /** On the management server: the testbed's own client or, with `login`, another account. */
  static byLogin(dut: Dut, way: string, login?: GrpcEndpoint['login']): Caller {
    const endpointOf = (service: GrpcServiceName): GrpcEndpoint => ({
      ...dut.config.grpc[service],
      ...(login && { login }),
    });
    const connect = (service: GrpcServiceName): GrpcConnection => dut.testTls.connect(endpointOf(service), dut);
    return new Caller(dut, way, connect, (service) => JSON.stringify(endpointOf(service)));
  }

  static byCertificate(dut: Dut, server: Server, identity: Identity, logsIn = false): Caller {
    const way = `by certificate${logsIn ? ' and password' : ''} on ${server.label}`;
    return new Caller(
      dut,
      way,
      () => server.connect({ identity, logsIn }),
      () => server.label,
    );
  }

  private constructor(
    private readonly dut: Dut,
    /** Who calls, and where. */
    readonly way: string,
    private readonly connect: (service: GrpcServiceName) => GrpcConnection,
    private readonly placeOf: (service: GrpcServiceName) => string,
  ) {}

  /** Only here can a broken transport be passed over. Later it must not pass for a denial. */
  async takeControl(calls: readonly HarmlessCall[]): Promise<void> {
    const closed = new Set<string>();
    await this.onNewLine(async (line) => {
      for (const call of calls.filter(({ service }) => !this.dut.profile.lacks.some((name) => name === service))) {
        const place = this.placeOf(call.service);
        const code = closed.has(place) ? undefined : await orCutOff(this.statusOf(line, call, true));
        // A service with a port of its own may well be switched off.
        if (code === undefined) closed.add(place);
        this.usual.set(call, code);
      }
    });
  }

  /** Those that are not turned away. A server may hold even one that it does not implement against the policy. */
  get admitted(): HarmlessCall[] {
    return [...this.usual].flatMap(([call, code]) => (code === undefined || TURNED_AWAY.includes(code) ? [] : call));
  }

  get served(): HarmlessCall[] {
    return this.admitted.filter((call) => this.usual.get(call) !== status.UNIMPLEMENTED);
  }

  get turnedAway(): HarmlessCall[] {
    return [...this.usual].flatMap(([call, code]) => (code !== undefined && TURNED_AWAY.includes(code) ? call : []));
  }

  /** By default on new connections, since a new policy need not reach old ones. */
  async make(cells: readonly RealCell[], line?: Line): Promise<Outcome[]> {
    if (!line) return this.onNewLine((fresh) => this.make(cells, fresh));
    const outcomes: Outcome[] = [];
    for (const cell of cells) {
      const code = await this.statusOf(line, { ...cell.call, headers: cell.headers }, cell.isPermitted);
      outcomes.push({ cell, way: this.way, code, isAdmitted: isAdmission(cell, code, this.usual.get(cell.call)) });
    }
    return outcomes;
  }

  private async onNewLine<T>(use: (line: Line) => Promise<T>): Promise<T> {
    const line: Line = new Map();
    try {
      return await use(line);
    } finally {
      hangUp(line);
    }
  }

  private async statusOf(line: Line, call: HarmlessCall, isPermitted: boolean): Promise<status> {
    const { dut } = this;
    const connection = line.get(this.placeOf(call.service)) ?? this.connect(call.service);
    line.set(this.placeOf(call.service), connection);
    if (!call.isEndless) return statusOfCall(dut, connection, call);
    // An admitted stream may have nothing to say. Where a denial is due, it gets all the time that an answer may take.
    const stream = connection.open(call.method);
    stream.send(call.request ?? {});
    if (call.method.methodKind !== 'bidi_streaming') stream.halfClose();
    const answer = await orRefusal(stream.awaitNext(new Deadline(dut.deadlines[isPermitted ? 'streamEnd' : 'rpc'])));
    stream.cancel();
    return answer instanceof RpcError ? answer.code : status.OK;
  }
}

export function hangUp(line: Line): void {
  for (const connection of line.values()) connection.close();
  line.clear();
}

/** Undefined if the transport fails. */
export function orCutOff<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error: unknown) => {
    if (error instanceof ConnectionError) return undefined;
    throw error;
  });
}
