// gNMI requests in a shape of the caller's choosing. Nothing is tried again in another form, and refusals are thrown.
import {
  gNMI,
  SubscriptionList_Mode as ListMode,
  SubscriptionMode as Trigger,
  Encoding,
  type GetRequest_DataType as DataType,
  type Notification,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { Deadline } from '../../support/waiting.js';
import type { GrpcConnection } from '../grpc/connection.js';
import { SILENT } from '../grpc/stream.js';
import type { SetOperation, SubscriptionStream } from './client.js';
import type { Dialect } from './dialect.js';
import { parsePath, type PathElement } from './path.js';
import { encodeValue } from './set-values.js';

/** What is left out is as the device is known to take it. */
export interface Shape {
  /** How many elements, which all paths have in common, go into the prefix. */
  prefixLength?: number;
  origin?: string;
  encoding?: Encoding;
  type?: DataType;
  mode?: ListMode;
  trigger?: Trigger;
  updatesOnly?: boolean;
}

export class ShapedGnmi {
  constructor(
    private readonly connect: () => GrpcConnection,
    private readonly dialect: Dialect,
    private readonly origin: string,
  ) {}

  async get(paths: readonly [string, ...string[]], shape: Shape = {}): Promise<Notification[]> {
    const usual = this.dialect.formOf('Get', paths[0]);
    const { type = usual.type, encoding = usual.encoding } = shape;
    const request = { prefix: this.prefix(paths[0], shape), path: paths.map((path) => this.rest(path, shape)) };
    return (await this.connect().call(gNMI.method.get, { ...request, type, encoding })).notification;
  }

  subscribe(paths: readonly [string, ...string[]], shape: Shape = {}): Feed {
    const { origin = this.origin, prefixLength, mode = ListMode.STREAM, trigger = Trigger.TARGET_DEFINED } = shape;
    const { encoding = this.dialect.formOf('Subscribe', paths[0]).encoding, updatesOnly } = shape;
    const prefix = this.prefix(paths[0], shape) ?? { origin };
    const subscription = paths.map((path) => ({ path: { elem: parsePath(path).slice(prefixLength) }, mode: trigger }));
    const stream = this.connect().open(gNMI.method.subscribe);
    stream.send({ request: { case: 'subscribe', value: { prefix, subscription, mode, encoding, updatesOnly } } });
    return new Feed(stream);
  }

  async set(operations: readonly SetOperation[], shape: Shape = {}): Promise<void> {
    const [usual = Encoding.JSON_IETF] = this.dialect.encodingsFor('Set');
    const encoding = shape.encoding ?? this.dialect.setEncoding ?? usual;
    const ofKind = (wanted: SetOperation['kind']): SetOperation[] => operations.filter(({ kind }) => kind === wanted);
    const [replace, update] = [ofKind('replace'), ofKind('update')].map((chosen) =>
      chosen.map(({ path, json = '' }) => ({ path: this.rest(path, shape), val: encodeValue(json, encoding) })),
    );
    const deletions = ofKind('delete').map(({ path }) => this.rest(path, shape));
    const prefix = operations[0] && this.prefix(operations[0].path, shape);
    await this.connect().call(gNMI.method.set, { prefix, delete: deletions, replace, update });
  }

  private prefix(path: string, { prefixLength, origin = this.origin }: Shape): WirePath | undefined {
    return prefixLength ? { origin, elem: parsePath(path).slice(0, prefixLength) } : undefined;
  }

  /** The origin may be given only once. */
  private rest(path: string, { prefixLength, origin = this.origin }: Shape): WirePath {
    return { origin: prefixLength ? '' : origin, elem: parsePath(path).slice(prefixLength) };
  }
}

interface WirePath {
  origin: string;
  elem: PathElement[];
}

/** A subscription, with all that it has sent. */
export class Feed {
  readonly notifications: Notification[] = [];
  private syncs = 0;

  constructor(readonly stream: SubscriptionStream) {}

  /** Reads up to the next sync_response. False if none comes in time. */
  untilSync(withinMs: number): Promise<boolean> {
    const earlier = this.syncs;
    return this.until(() => this.syncs > earlier, withinMs);
  }

  /** Reads until the condition holds. False if the stream ends with OK first, or time is up. */
  async until(isReached: () => boolean, withinMs: number): Promise<boolean> {
    const deadline = new Deadline(withinMs);
    while (!isReached() && !deadline.hasPassed) {
      const next = await this.stream.awaitNext(deadline);
      if (next === undefined || next === SILENT) break;
      this.stream.refuseFlood();
      if (next.response.case === 'update') this.notifications.push(next.response.value);
      if (next.response.case === 'syncResponse') this.syncs += 1;
    }
    return isReached();
  }

  poll(): void {
    this.stream.send({ request: { case: 'poll', value: {} } });
  }
}
