import { setMaxListeners } from 'node:events';
import type { DescMessage, DescMethod, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { deadlinesOf, type Deadlines, type Route } from '../clients/common/context.js';
import { Coverage } from '../clients/common/coverage.js';
import { Exchange } from '../clients/common/exchange.js';
import { GnmiClient } from '../clients/gnmi/client.js';
import type { GrpcConnection, Method } from '../clients/grpc/connection.js';
import type { RpcError } from '../clients/grpc/errors.js';
import { beginRotation, Rotation, type Begun, type RotationKind } from '../clients/grpc/rotation.js';
import type { RpcStream } from '../clients/grpc/stream.js';
import type { Pacer } from '../clients/limits/pacer.js';
import type { Restraint } from '../clients/limits/restraint.js';
import type { Profile } from '../platforms/schema.js';
import { CannotJudge } from '../support/errors.js';
import type { Memory } from '../support/memory.js';
import type { Secrets } from '../support/secrets.js';
import { poll } from '../support/waiting.js';
import { serviceOf, type DutConfig, type GrpcServiceName } from '../testbed/dut-config.js';
import { knock } from './admission.js';
import { DeviceClock } from './clock.js';
import type { Device } from './device.js';
import { DeviceNetconf } from './netconf.js';
import { observe } from './observer.js';
import type { Reach } from './reach.js';
import { DeviceServices } from './services.js';
import { DeviceSsh } from './ssh.js';
import { TestTls } from './test-tls.js';

/** One journey's handle on a device. Closing it closes every connection that was made through it. */
export class Dut implements Reach {
  readonly config: DutConfig;
  readonly profile: Profile;
  readonly secrets: Secrets;
  readonly deadlines: Deadlines;
  readonly gnmiTarget: string | undefined;
  readonly coverage = new Coverage();
  readonly exchange = new Exchange();
  readonly signal: AbortSignal;
  readonly pacer: Pacer;
  readonly restraint: Restraint;
  readonly memory: Memory;
  /** The requirements that the device has missed so far in this run. */
  readonly missed: ReadonlySet<string>;
  readonly accepted = new Set<string>();
  readonly route: Route | undefined;
  readonly gnmi: GnmiClient;
  readonly clock = new DeviceClock(this);
  readonly services = new DeviceServices(this);
  readonly testTls = new TestTls(this);
  readonly ssh: DeviceSsh;
  readonly netconf = new DeviceNetconf(this);
  /** Is told of each rotation that is opened. */
  onRotation: ((rotation: Pick<Rotation<DescMessage, DescMessage>, 'kind' | 'accepted' | 'ends'>) => void) | undefined;
  private readonly lifetime = new AbortController();
  private readonly connections = new Map<string, GrpcConnection>();

  constructor({ config, secrets, hostKeys, pacer, restraint, restarts, memory, missed, route, observer }: Device) {
    this.config = config;
    this.profile = config.profile;
    this.gnmiTarget = config.gnmiTarget;
    this.secrets = secrets;
    this.deadlines = deadlinesOf(config.profile);
    this.signal = this.lifetime.signal;
    setMaxListeners(0, this.signal);
    this.pacer = pacer;
    this.restraint = restraint;
    this.memory = memory;
    this.missed = missed;
    this.route = route;
    if (observer) observe(observer, this);
    this.gnmi = new GnmiClient(() => this.connection('gnmi'), this, undefined, restarts);
    this.ssh = new DeviceSsh(config.ssh, hostKeys, this);
  }

  /** The testbed account's connection to a service. Services with the same settings share one. */
  connection(service: GrpcServiceName): GrpcConnection {
    const id = JSON.stringify(this.config.grpc[service]);
    const current = this.connections.get(id);
    const connection = current?.isUsable ? current : this.dial(service);
    this.connections.set(id, connection);
    return connection;
  }

  /** Later calls go over new connections. An old one may have kept the authz policy that it began under. */
  reconnect(): void {
    for (const connection of this.connections.values()) connection.close();
    this.connections.clear();
  }

  /** A connection that nothing else uses. */
  dial(service: GrpcServiceName): GrpcConnection {
    return this.testTls.connect(this.config.grpc[service], this);
  }

  call<In extends DescMessage, Out extends DescMessage>(
    method: Method<In, Out>,
    request: MessageInitShape<In>,
  ): Promise<MessageShape<Out>> {
    return this.ask(method, () => this.connection(serviceOf(method)).call(method, request));
  }

  open<In extends DescMessage, Out extends DescMessage>(method: Method<In, Out>): RpcStream<In, Out> {
    return this.connection(serviceOf(method)).open(method);
  }

  openRotation<In extends DescMessage, Out extends DescMessage>(kind: RotationKind<In, Out>): Rotation<In, Out> {
    const rotation = new Rotation(this.dial('gnsi'), kind, this);
    this.onRotation?.(rotation);
    return rotation;
  }

  /** Sends a request on a new stream at once, whatever lock there is, and cancels. Resolves to the rejection, if any. */
  intrude<In extends DescMessage, Out extends DescMessage>(
    kind: RotationKind<In, Out>,
    request: MessageInitShape<In>,
  ): Promise<RpcError | undefined> {
    return this.testTls.persist(() => this.openRotation(kind).offer(request), this);
  }

  /** Opens a rotation with its first request. */
  rotate<In extends DescMessage, Out extends DescMessage>(
    kind: RotationKind<In, Out>,
    request: MessageInitShape<In>,
    withinMs?: number,
  ): Promise<Begun<In, Out>> {
    return this.ask(kind.method, () => beginRotation(() => this.openRotation(kind), request, this, withinMs));
  }

  /** Waits for a change to show. Returns the last result, accepted or not. */
  eventually<T>(attempt: () => Promise<T>, isAccepted: (result: T) => boolean): Promise<T> {
    return poll(attempt, isAccepted, { what: 'a change to show', ms: this.deadlines.settle, signal: this.signal });
  }

  async isAnswering(): Promise<boolean> {
    // Until the jump host is reached, there is no way to the device.
    if (this.config.jumpHost && !this.route) return false;
    return knock(this).then(
      () => true,
      () => false,
    );
  }

  close(reason: Error = new CannotJudge('the journey has ended')): void {
    this.lifetime.abort(reason);
  }

  private ask<T>(method: Pick<DescMethod, 'name' | 'parent'>, request: () => Promise<T>): Promise<T> {
    return this.testTls.persist(request, this).catch(async (error: unknown) => {
      throw await this.services.explain(method, error);
    });
  }
}
