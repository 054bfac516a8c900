import { status } from '@grpc/grpc-js';
import {
  Encoding,
  GetRequest_DataType as DataType,
  gNMI,
  SubscriptionList_Mode as SubscriptionMode,
  SubscriptionMode as Trigger,
  type Notification,
  type SetResponse,
  type SubscribeRequestSchema,
  type SubscribeResponseSchema,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { ConnectionError } from '../../support/errors.js';
import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from '../context.js';
import type { GrpcConnection } from '../grpc/connection.js';
import { orRefusal, RpcError } from '../grpc/errors.js';
import type { RpcStream } from '../grpc/stream.js';
import type { RestartWatch } from '../restarts.js';
import { parsePath, schemaPath, type PathElement } from './path.js';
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
/** The ways of saying that a path or an RPC is not there. */
const ABSENT = [status.NOT_FOUND, status.UNIMPLEMENTED, status.INVALID_ARGUMENT];

export class GnmiClient {
  constructor(
    private readonly connection: () => GrpcConnection,
    private readonly context: ClientContext,
    /** The spelling of the OpenConfig origin. */
    private readonly origin = OPENCONFIG,
    private readonly restarts?: RestartWatch,
  ) {}

  /** By Get or, since some devices serve state only that way, by Subscribe: a gap in gNMI is no gNSI failure. */
  async read(path: string): Promise<Reading> {
    const reading = { path: schemaPath(parsePath(path)), value: undefined };
    for (const fetch of [() => this.get(path), () => this.subscribeOnce(path)]) {
      const value = await this.despiteRestart(() => orRefusal(fetch()));
      if (!(value instanceof RpcError)) {
        if (value !== undefined) return { ...reading, value };
      } else if (!ABSENT.includes(value.code)) throw value;
    }
    this.context.coverage.note(reading, 'unsupported');
    return reading;
  }

  async leaf(path: string): Promise<Reading<string>> {
    const reading = await this.read(path);
    return { ...reading, value: typeof reading.value === 'string' ? reading.value : undefined };
  }

  /** `root` is the part of `path` to return, for a path with wildcard keys. */
  async get(path: string, root = path): Promise<Tree | undefined> {
    return (await this.fetch(path, { root })).tree;
  }

  /** Like `get`, with what went over the wire. */
  async fetch(
    path: string,
    { root = path, type = DataType.ALL },
  ): Promise<{ tree: Tree | undefined; notifications: Notification[] }> {
    const request = { path: [wirePath(path, this.origin)], type, encoding: Encoding.JSON_IETF };
    const { notification: notifications } = await this.connection().call(gNMI.method.get, request);
    return { tree: this.received(root, notifications), notifications };
  }

  async subscribeOnce(path: string): Promise<Tree | undefined> {
    const stream = this.subscribe(path, SubscriptionMode.ONCE);
    try {
      return await this.untilSync(path, stream);
    } finally {
      stream.cancel();
    }
  }

  subscribe(path: string, mode = SubscriptionMode.STREAM, trigger = Trigger.TARGET_DEFINED): SubscriptionStream {
    const stream = this.connection().open(gNMI.method.subscribe);
    const { origin, elem } = wirePath(path, this.origin);
    const list = {
      prefix: { origin },
      subscription: [{ path: { elem }, mode: trigger }],
      mode,
      encoding: Encoding.PROTO,
    };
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

  /** Like `set`, with the device's response. */
  async transact(...operations: SetOperation[]): Promise<SetResponse> {
    const ofKind = (wanted: SetOperation['kind']): SetOperation[] => operations.filter(({ kind }) => kind === wanted);
    const [update, replace] = (['update', 'replace'] as const).map((kind) =>
      ofKind(kind).map(({ path, origin = this.origin, json = '' }) => ({
        path: wirePath(path, origin),
        val: { value: { case: 'jsonIetfVal' as const, value: Buffer.from(json) } },
      })),
    );
    const deletions = ofKind('delete').map(({ path, origin = this.origin }) => wirePath(path, origin));
    const response = await this.connection().call(gNMI.method.set, { update, replace, delete: deletions });
    for (const { path, origin = OPENCONFIG, json } of operations) {
      if (origin === OPENCONFIG && json !== undefined) this.noteLeaves(path, parseJson(json));
    }
    return response;
  }

  /** Configuration in the device's own CLI syntax. */
  async setCli(text: string): Promise<void> {
    const update = [{ path: { origin: 'cli' }, val: { value: { case: 'asciiVal' as const, value: text } } }];
    await this.connection().call(gNMI.method.set, { update });
  }

  /** Only for what can safely be sent twice. */
  despiteRestart<T>(request: () => Promise<T>): Promise<T> {
    return this.restarts?.outlast(request, this.context) ?? request();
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
