import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  Encoding,
  GetRequest_DataType as DataType,
  UpdateResult_Operation as Operation,
  type GetRequest,
  type gNMI,
  type NotificationSchema,
  type Path as WirePath,
  type SetRequest,
  type SetResponseSchema,
  type SubscribeRequest,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import { groupBy } from '../basics/group-by.js';
import { StatusError } from '../basics/status-error.js';
import type { Datastore, Scope } from '../datastore/datastore.js';
import type { Leaf } from '../datastore/leaves.js';
import { matchLength, pathText, type Path } from '../datastore/path.js';
import { nodesAlong, withPlainKeys } from '../datastore/schema.js';
import { MODELS } from '../openconfig/schema.js';
import type { Call, Handlers } from '../rpc/call.js';
import type { Clock } from '../system/clock.js';
import {
  decodeValue,
  ENCODINGS,
  joinPath,
  jsonUpdate,
  requireEncoding,
  scalarUpdate,
  type UpdateInit,
} from './encoding.js';
import type { Guard } from './guard.js';
import { subscribe, type SubscribeResponseInit } from './subscription.js';

export type NotificationInit = MessageInitShape<typeof NotificationSchema>;

const SCOPES: Record<DataType, Scope> = {
  [DataType.ALL]: 'all',
  [DataType.CONFIG]: 'config',
  [DataType.STATE]: 'state',
  [DataType.OPERATIONAL]: 'operational',
};

export class GnmiService implements Handlers<typeof gNMI> {
  constructor(
    private readonly datastore: Datastore,
    private readonly clock: Clock,
    private readonly guard: Guard,
  ) {}

  capabilities(): { supportedModels: typeof MODELS; supportedEncodings: Encoding[]; gNMIVersion: string } {
    return { supportedModels: MODELS, supportedEncodings: ENCODINGS, gNMIVersion: '0.10.0' };
  }

  get(request: GetRequest, call: Call): { notification: NotificationInit[] } {
    requireEncoding(request.encoding);
    refuseExtensions(request);
    const paths = request.path.length > 0 ? request.path : [undefined];
    const notification = paths.map((path) => {
      const pattern = this.supportedPath(request.prefix, path);
      this.guard.requireReadable(call, pattern);
      const leaves = this.datastore.read(pattern, SCOPES[request.type]);
      if (leaves.length === 0) throw new StatusError(status.NOT_FOUND, `${pathText(pattern)} has no data`);
      return this.notification(
        request.prefix,
        this.updates(pattern, this.guard.readable(call, leaves), request.encoding),
      );
    });
    return { notification };
  }

  set(request: SetRequest, call: Call): MessageInitShape<typeof SetResponseSchema> {
    const { prefix } = request;
    refuseExtensions(request);
    if (request.unionReplace.length > 0) throw new StatusError(status.UNIMPLEMENTED, 'union_replace is not supported');
    this.datastore.change((edit) => {
      const write = (wirePath: WirePath | undefined, operation: (path: Path) => void): void => {
        const path = withPlainKeys(this.datastore.schema, joinPath(prefix, wirePath));
        this.guard.requireWritable(
          call,
          path,
          edit.leavesWrittenBy(path, () => operation(path)),
        );
      };
      for (const path of request.delete) write(path, (at) => edit.delete(at));
      for (const { path, val } of request.replace) write(path, (at) => edit.replace(at, decodeValue(val)));
      for (const { path, val } of request.update) write(path, (at) => edit.update(at, decodeValue(val)));
    });
    const response = [
      ...request.delete.map((path) => ({ path, op: Operation.DELETE })),
      ...request.replace.map(({ path }) => ({ path, op: Operation.REPLACE })),
      ...request.update.map(({ path }) => ({ path, op: Operation.UPDATE })),
    ];
    return { prefix, response, timestamp: this.clock.now() };
  }

  subscribe(requests: AsyncIterable<SubscribeRequest>, call: Call): AsyncIterable<SubscribeResponseInit> {
    const policyChange = this.guard.untilNextPolicy(call);
    return subscribe(requests, call.signal, (list) => {
      requireEncoding(list.encoding);
      return {
        resolve: (path) => {
          const pattern = this.supportedPath(list.prefix, path);
          this.guard.requireReadable(call, pattern);
          return pattern;
        },
        requireCurrent: () => policyChange.throwIfAborted(),
        read: (pattern) => this.guard.readable(call, this.datastore.read(pattern)),
        notify: (leaves, deleted) => {
          // Scalars answer the default encoding too, as the gNMI specification allows for single leaves.
          const encoding = list.encoding === Encoding.JSON_IETF ? list.encoding : Encoding.PROTO;
          return this.notification(
            list.prefix,
            leaves.flatMap((leaf) => this.updates(leaf.path, [leaf], encoding)),
            deleted,
          );
        },
      };
    });
  }

  /** One update per leaf in PROTO; in JSON, one per node that the pattern matches. */
  updates(pattern: Path, leaves: readonly Leaf[], encoding: Encoding): UpdateInit[] {
    if (encoding === Encoding.PROTO) return leaves.map(scalarUpdate);
    const rootOf = ({ path }: Leaf): Path => path.slice(0, matchLength(pattern, path));
    return [...groupBy(leaves, (leaf) => pathText(rootOf(leaf))).values()].flatMap((group) =>
      group[0] ? jsonUpdate(this.datastore.schema, rootOf(group[0]), group, encoding) : [],
    );
  }

  notification(prefix: WirePath | undefined, update: UpdateInit[], deleted: readonly Path[] = []): NotificationInit {
    return {
      timestamp: this.clock.now(),
      prefix: { origin: 'openconfig', target: prefix?.target },
      update,
      delete: deleted.map((path) => ({ elem: [...path] })),
    };
  }

  supportedPath(prefix: WirePath | undefined, path: WirePath | undefined): Path {
    const pattern = withPlainKeys(this.datastore.schema, joinPath(prefix, path));
    const wildcard = pattern.findIndex(({ name }) => name === '*' || name === '...');
    if (!nodesAlong(this.datastore.schema, wildcard < 0 ? pattern : pattern.slice(0, wildcard))) {
      throw new StatusError(status.UNIMPLEMENTED, `${pathText(pattern)} is not in the router's schema`);
    }
    return pattern;
  }
}

/** Ignoring one, such as a commit that should roll back by itself, would mislead the client. */
function refuseExtensions({ extension }: GetRequest | SetRequest): void {
  if (extension.length > 0) throw new StatusError(status.UNIMPLEMENTED, 'gNMI extensions are not supported');
}
