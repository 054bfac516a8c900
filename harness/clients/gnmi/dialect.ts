// How one device speaks gNMI. A gap in its gNMI is no gNSI failure, so the suite goes round it.
import { status } from '@grpc/grpc-js';
import { GetRequest_DataType as DataType, Encoding } from '../../../proto/gen/gnmi/gnmi_pb.js';
import type { Profile } from '../../platforms/schema.js';
import type { RpcError } from '../grpc/errors.js';
import { parsePath, schemaPath, withoutModule } from './path.js';
import { leafPaths, type Tree } from './values.js';

export const READ_RPCS = ['Get', 'Subscribe'] as const;
export type ReadRpc = (typeof READ_RPCS)[number];

/** Some devices serve each by another RPC. */
export const DATA_KINDS = ['state', 'config'] as const;
export type DataKind = (typeof DATA_KINDS)[number];

export interface Form {
  rpc: ReadRpc;
  /** Subscribe has none. */
  type: DataType;
  encoding: Encoding;
}

/** The best form of one RPC for one kind of data. */
export interface Way extends Form {
  /** It has shown data of that kind. Only then does "no data" from it mean that a leaf is absent. */
  isProven?: boolean;
  /** What it said when the dialect was learnt, if it took no form at all. */
  refusal?: RpcError;
}

export const ENCODINGS: Record<ReadRpc | 'Set', Encoding[]> = {
  Get: [Encoding.JSON_IETF, Encoding.JSON, Encoding.PROTO],
  Set: [Encoding.JSON_IETF, Encoding.JSON, Encoding.PROTO],
  Subscribe: [Encoding.PROTO, Encoding.JSON_IETF, Encoding.JSON],
};

const TYPES: Record<DataKind, DataType[]> = {
  state: [DataType.ALL, DataType.STATE, DataType.OPERATIONAL],
  config: [DataType.ALL, DataType.CONFIG],
};

/** What a path is spelt with in protobuf text, and what differs from one message to the next. */
const FILLER = /^(elem|name|key|value|origin|openconfig.*|.*\d.*|)$/;

export class Dialect {
  readonly ways: Record<DataKind, Record<ReadRpc, Way>> = { state: usualWays(), config: usualWays() };
  /** Empty if Capabilities does not tell. */
  announced: Encoding[] = [];
  /** Once the device has accepted a value in it. */
  setEncoding: Encoding | undefined;
  /** Why the device has no gNMI, if it has none. */
  lack: { cause: string; isPortClosed: boolean } | undefined;
  /** The RPCs that have left a request unanswered. */
  readonly stalling = new Set<ReadRpc>();
  /** How the device has refused paths that cannot exist. */
  readonly noDataSamples: { refusal: RpcError; path: string }[] = [];
  /** The way by which each path, without keys, has last given data. */
  readonly servedBy = new Map<string, Way>();

  constructor(private readonly preferred: Profile['gnmi'] = {}) {}

  /** The profile's goes first, and then those that are announced. */
  encodingsFor(rpc: keyof typeof ENCODINGS): Encoding[] {
    const { Get } = this.ways.config;
    // A device may announce more than it takes, and what its Get takes is the better guide.
    const rank = (encoding: Encoding): number =>
      rpc !== 'Subscribe' && Get.isProven && Get.encoding === encoding && encoding !== Encoding.PROTO
        ? 0
        : this.announced.includes(encoding)
          ? 1
          : 2;
    const { getEncoding, subscribeEncoding, setEncoding } = this.preferred;
    const name = { Get: getEncoding, Subscribe: subscribeEncoding, Set: setEncoding }[rpc];
    return startingWith(
      name && Encoding[name],
      ENCODINGS[rpc].toSorted((a, b) => rank(a) - rank(b)),
    );
  }

  typesFor(kind: DataKind): DataType[] {
    const name = this.preferred[`${kind}Type`];
    return startingWith(name && DataType[name], TYPES[kind]);
  }

  /** The most promising first. */
  waysTo(path: string, kinds = kindsAt(path)): Way[] {
    const last = this.servedBy.get(schemaPath(parsePath(path)));
    const rank = (way: Way): number =>
      way === last ? 0 : way.isProven ? 1 : this.stalling.has(way.rpc) ? 4 : way.refusal ? 3 : 2;
    return kinds
      .flatMap((kind) => READ_RPCS.map((rpc) => this.ways[kind][rpc]))
      .sort((a, b) => rank(a) - rank(b))
      .filter((way, index, all) => all.findIndex((other) => isSameForm(way, other)) === index);
  }

  formOf(rpc: ReadRpc, path: string): Form {
    return this.waysTo(path).find((way) => way.rpc === rpc) ?? this.ways.state[rpc];
  }

  noteData(way: Way, path: string, tree: Tree): void {
    const root = schemaPath(parsePath(path));
    // Of a container that holds both kinds, a way may have shown only one.
    if (kindsAt(path).length === 1) this.servedBy.set(root, way);
    const leaves = leafPaths(tree).map((rest) => root + rest);
    for (const kind of DATA_KINDS) {
      const ofKind = this.ways[kind][way.rpc];
      if (isSameForm(ofKind, way) && leaves.some((leaf) => leaf.includes(`/${kind}/`))) ofKind.isProven = true;
    }
  }

  /** Whether the refusal of a read is this device's way of saying that there is nothing. */
  meansNoData(refusal: RpcError, path: string): boolean {
    if (refusal.code === status.NOT_FOUND) return true;
    return this.noDataSamples.some((sample) => {
      const own = new Set(wordsOf(`${path} ${sample.path}`));
      const gist = ({ details }: RpcError): string =>
        [...new Set(wordsOf(details))].filter((word) => !own.has(word)).join();
      return (
        sample.refusal.rpc === refusal.rpc &&
        sample.refusal.code === refusal.code &&
        gist(sample.refusal) === gist(refusal)
      );
    });
  }
}

/** By OpenConfig's convention. A path above its config and state containers has both. */
export function kindsAt(path: string): DataKind[] {
  const names = parsePath(path).map(({ name }) => withoutModule(name));
  const named = DATA_KINDS.filter((kind) => names.includes(kind));
  return named.length === 1 ? named : [...DATA_KINDS];
}

/** As gRPC's own libraries word it. UNIMPLEMENTED in other words may be about the path, type or encoding. */
export function isMissingRpc({ code, details }: RpcError): boolean {
  return (
    code === status.UNIMPLEMENTED &&
    /unknown (service|method)|method \w+ not implemented|not implement the method/i.test(details)
  );
}

export function isAboutTarget({ details }: RpcError): boolean {
  return /\btarget\b/i.test(details);
}

function startingWith<T>(first: T | undefined, all: readonly T[]): T[] {
  return [...new Set([first ?? [], all].flat() as T[])];
}

function usualWays(): Record<ReadRpc, Way> {
  return {
    Get: { rpc: 'Get', type: DataType.ALL, encoding: Encoding.JSON_IETF },
    Subscribe: { rpc: 'Subscribe', type: DataType.ALL, encoding: Encoding.PROTO },
  };
}

function isSameForm(a: Form, b: Form): boolean {
  return a.rpc === b.rpc && a.type === b.type && a.encoding === b.encoding;
}

function wordsOf(text: string): string[] {
  return text.split(/[^\w-]+/).filter((word) => !FILLER.test(word));
}
