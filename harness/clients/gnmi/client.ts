import { status } from '@grpc/grpc-js';
import {
  gNMI,
  SubscriptionList_Mode as SubscriptionMode,
  SubscriptionMode as Trigger,
  type CapabilityResponse,
  type Encoding,
  type Notification,
  type SetResponse,
  type SubscribeRequestSchema,
  type SubscribeResponseSchema,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { ConnectionError, NotTried } from '../../support/errors.js';
import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { Coverage } from '../common/coverage.js';
import type { Noting } from '../common/exchange.js';
import type { RestartWatch } from '../common/restarts.js';
import type { GrpcConnection } from '../grpc/connection.js';
import { orRefusal, RpcError } from '../grpc/errors.js';
import type { RpcStream } from '../grpc/stream.js';
import { DATA_KINDS, Dialect, READ_RPCS, type DataKind, type Form } from './dialect.js';
import { parsePath, schemaPath, type PathElement } from './path.js';
import { readByAnyWay, Unreadable } from './reading.js';
import { encodeValue, mayBeAboutEncoding } from './set-values.js';
import { CONTROLS, survey } from './survey.js';
import { leafPaths, parseJson, treeAt, type Tree } from './values.js';

export interface Reading<T = Tree> {
  /** Without list keys, which makes a reading evidence for coverage. */
  path: string;
  /** Undefined if the device has nothing there. */
  value: T | undefined;
}

export interface SetOperation {
  kind: 'update' | 'replace' | 'delete';
  path: string;
  origin?: string;
  /** RFC 7951 text. */
  json?: string;
}

export type SubscriptionStream = RpcStream<typeof SubscribeRequestSchema, typeof SubscribeResponseSchema>;

/** Always sent: without an origin, some devices read a path in their native model. */
const OPENCONFIG = 'openconfig';

export class GnmiClient {
  /** Shared by every client of the device. */
  readonly dialect: Dialect;

  constructor(
    private readonly connect: () => GrpcConnection,
    private readonly context: ClientContext,
    /** The spelling of the OpenConfig origin. */
    private readonly origin = OPENCONFIG,
    /** Only the testbed's account has one. Only its client teaches the dialect, since others are meant to be denied. */
    private readonly restarts?: RestartWatch,
    private readonly noting: Noting = 'content',
  ) {
    this.dialect = context.memory.keep(Dialect, () => new Dialect(context.profile.gnmi));
  }

  /** For reads that judge nothing, and so count as no coverage. What they return stays out of the exchange. */
  aside(origin = this.origin): GnmiClient {
    const context = Object.create(this.context, { coverage: { value: new Coverage() } }) as ClientContext;
    return new GnmiClient(this.connect, context, origin, this.restarts, 'size');
  }

  /** As the device answered first in this run. */
  capabilities(): Promise<CapabilityResponse | RpcError> {
    return this.context.memory.once(gNMI.method.capabilities, () =>
      this.despiteRestart(() => orRefusal(this.connection().call(gNMI.method.capabilities, {}))),
    );
  }

  /** Once a run. That is before the first journey, so under no test policy. */
  async learnDialect(): Promise<void> {
    if (!this.restarts || this.dialect.lack) return;
    await this.context.memory.once(survey, async () =>
      survey(this.dialect, await this.capabilities(), (form, path) => this.ask(form, path)),
    );
  }

  /** Whether the device has shown any data of that kind. It costs no RPC once the dialect is learnt. */
  async isReadable(kind: DataKind = 'state'): Promise<boolean> {
    await this.learnDialect();
    return READ_RPCS.some((rpc) => this.dialect.ways[kind][rpc].isProven);
  }

  /** Whether the device now denies what it has shown before. */
  async isShutOut(): Promise<boolean> {
    for (const kind of DATA_KINDS) {
      if (!(await this.isReadable(kind))) continue;
      try {
        await this.read(CONTROLS[kind]);
        return false;
      } catch (error) {
        if (error instanceof Unreadable) return error.isShutOut;
        throw error;
      }
    }
    return false;
  }

  /**
   * By whichever RPC and form the device takes. Throws NotTried if it cannot be told whether there is data.
   * `root` is the part of `path` to return, for a path with wildcard keys. `kind` is the one that matters most.
   */
  async read(path: string, { root = path, kind }: { root?: string; kind?: DataKind } = {}): Promise<Reading> {
    const { dialect } = this;
    await this.learnDialect();
    if (this.restarts && dialect.lack) throw this.unserved();
    const found = await readByAnyWay(dialect, dialect.waysTo(path, kind && [kind]), path, (form) =>
      this.despiteRestart(() => this.ask(form, path, root)),
    );
    const reading = { path: schemaPath(parsePath(root)), value: found?.tree };
    if (!found) this.context.coverage.note(reading, 'unsupported');
    else if (this.restarts) dialect.noteData(found.way, root, found.tree);
    return reading;
  }

  async leaf(path: string): Promise<Reading<string>> {
    const reading = await this.read(path);
    return { ...reading, value: typeof reading.value === 'string' ? reading.value : undefined };
  }

  /** One Get, whose refusal is thrown. `root` is as in `read`. */
  async get(path: string, root = path): Promise<Tree | undefined> {
    return (await this.fetch(path, { root })).tree;
  }

  /** Like `get`, with what went over the wire. */
  async fetch(
    path: string,
    { root = path, ...chosen }: Partial<Form> & { root?: string },
  ): Promise<{ tree: Tree | undefined; notifications: Notification[] }> {
    const { type, encoding } = { ...this.dialect.formOf('Get', path), ...chosen };
    const request = { path: [wirePath(path, this.origin)], type, encoding };
    const { notification: notifications } = await this.connection().call(
      gNMI.method.get,
      request,
      undefined,
      this.noting,
    );
    return { tree: this.received(root, notifications), notifications };
  }

  /** One Subscribe, whose refusal is thrown. */
  async subscribeOnce(path: string, root = path, encoding?: Encoding): Promise<Tree | undefined> {
    const stream = this.subscribe(path, SubscriptionMode.ONCE, undefined, encoding);
    try {
      return await this.untilSync(root, stream);
    } finally {
      stream.cancel();
    }
  }

  subscribe(
    path: string,
    mode = SubscriptionMode.STREAM,
    trigger = Trigger.TARGET_DEFINED,
    encoding = this.dialect.formOf('Subscribe', path).encoding,
  ): SubscriptionStream {
    const stream = this.connection().open(gNMI.method.subscribe, undefined, this.noting);
    const { origin, elem } = wirePath(path, this.origin);
    const list = { prefix: { origin }, subscription: [{ path: { elem }, mode: trigger }], mode, encoding };
    stream.send({ request: { case: 'subscribe', value: list } });
    return stream;
  }

  /** The data that a subscription sends before its sync. */
  async untilSync(path: string, stream: SubscriptionStream): Promise<Tree | undefined> {
    const deadline = new Deadline(this.context.deadlines.rpc);
    const notifications: Notification[] = [];
    while (!deadline.hasPassed) {
      const response = (await stream.receive(deadline.ms))?.response;
      if (!response || response.case === 'syncResponse') return this.received(path, notifications);
      stream.refuseFlood();
      if (response.case === 'update') notifications.push(response.value);
    }
    throw new ConnectionError(`gNMI: the subscription to ${path} timed out before its sync_response`);
  }

  /** One transaction. */
  async set(...operations: SetOperation[]): Promise<void> {
    await this.transact(...operations);
  }

  /** Like `set`, with the device's response. A refused Set changes nothing, so another encoding can be tried. */
  async transact(...operations: SetOperation[]): Promise<SetResponse> {
    const { dialect } = this;
    const encodings = dialect.setEncoding === undefined ? dialect.encodingsFor('Set') : [dialect.setEncoding];
    const mayTeach = this.restarts !== undefined && operations.some(({ json }) => json !== undefined);
    const refusals: RpcError[] = [];
    for (const encoding of mayTeach ? encodings : encodings.slice(0, 1)) {
      const answer = await orRefusal(this.setIn(encoding, operations));
      if (!(answer instanceof RpcError)) {
        if (mayTeach) dialect.setEncoding = encoding;
        return answer;
      }
      if (!mayBeAboutEncoding(answer)) throw this.explained(answer);
      refusals.push(answer);
    }
    throw this.explained(refusals[0] as RpcError);
  }

  /** Configuration in the device's own CLI syntax. */
  async setCli(text: string): Promise<void> {
    const update = [{ path: { origin: 'cli' }, val: { value: { case: 'asciiVal' as const, value: text } } }];
    const answer = await orRefusal(this.connection().call(gNMI.method.set, { update }));
    if (answer instanceof RpcError) throw this.explained(answer);
  }

  /** Only for what can safely be sent twice. */
  despiteRestart<T>(request: () => Promise<T>): Promise<T> {
    return this.restarts?.outlast(request, this.context) ?? request();
  }

  /** The skip for a device that has no gNMI. */
  unserved(): NotTried {
    return new NotTried(`it needs gNMI, but ${this.dialect.lack?.cause ?? ''}`);
  }

  private connection(): GrpcConnection {
    if (this.restarts && this.dialect.lack?.isPortClosed) throw this.unserved();
    return this.connect();
  }

  private explained(refusal: RpcError): Error {
    return this.restarts && this.dialect.lack && refusal.code === status.UNIMPLEMENTED ? this.unserved() : refusal;
  }

  private ask({ rpc, type, encoding }: Form, path: string, root = path): Promise<Tree | RpcError | undefined> {
    return orRefusal(
      rpc === 'Get'
        ? this.fetch(path, { root, type, encoding }).then(({ tree }) => tree)
        : this.subscribeOnce(path, root, encoding),
    );
  }

  private async setIn(encoding: Encoding, operations: readonly SetOperation[]): Promise<SetResponse> {
    const ofKind = (wanted: SetOperation['kind']): SetOperation[] => operations.filter(({ kind }) => kind === wanted);
    const [update, replace] = (['update', 'replace'] as const).map((kind) =>
      ofKind(kind).map(({ path, origin = this.origin, json = '' }) => ({
        path: wirePath(path, origin),
        val: encodeValue(json, encoding),
      })),
    );
    const deletions = ofKind('delete').map(({ path, origin = this.origin }) => wirePath(path, origin));
    const response = await this.connection().call(gNMI.method.set, { update, replace, delete: deletions });
    for (const { path, origin = OPENCONFIG, json } of operations) {
      if (origin === OPENCONFIG && json !== undefined) this.noteLeaves(path, parseJson(json));
    }
    return response;
  }

  private received(path: string, notifications: readonly Notification[]): Tree | undefined {
    const tree = treeAt(parsePath(path), notifications);
    this.noteLeaves(path, tree);
    return tree;
  }

  private noteLeaves(path: string, tree: Tree | undefined): void {
    for (const rest of leafPaths(tree))
      this.context.coverage.note({ path: schemaPath(parsePath(path)) + rest }, 'exercised');
  }
}

export function wirePath(path: string, origin = OPENCONFIG): { origin: string; elem: PathElement[] } {
  return { origin, elem: parsePath(path) };
}
