// The ways in which a read can reach a denied leaf: the description of one interface. Another's is its permitted twin.
import type { DataKind, ReadRpc, Shape } from '../../../harness/kit/gnmi.js';
import {
  Encoding,
  GetRequest_DataType as DataType,
  SubscriptionList_Mode as Mode,
  SubscriptionMode as Trigger,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { interfacePath } from '../../common/interfaces.js';

export interface Way {
  name: string;
  rpc: ReadRpc;
  shape: Shape;
  /** Default: config, if the RPC serves that. */
  kind?: DataKind;
}

/** The interface that a case is aimed at, a permitted one, and which of their two descriptions is read. */
export interface Aim {
  port: string;
  bystander: string;
  kind: DataKind;
}

export interface Place {
  name: string;
  paths: (aim: Aim) => [string, ...string[]];
  prefixLength?: number;
  /** It names the leaf itself, so the request has no permit. Otherwise the leaf lies below a permitted path. */
  namesLeaf?: boolean;
  /** It spells the OpenConfig origin in the other way than the rules do. */
  respellsOrigin?: boolean;
  /** No source says how a policy applies to such a path, so only a leak counts. */
  mayBeDenied?: boolean;
}

export const descriptionIn = (kind: DataKind, port: string): string => `${interfacePath(port)}/${kind}/description`;

const leaf = ({ kind, port }: Aim): string => descriptionIn(kind, port);
const parent = ({ kind, port }: Aim): string => `${interfacePath(port)}/${kind}`;
/** Two permitted paths, with the given one at this index among them. */
const amongThree =
  (index: number, path: (aim: Aim) => string): Place['paths'] =>
  (aim) => {
    const others = [descriptionIn(aim.kind, aim.bystander), `${interfacePath(aim.bystander)}/${aim.kind}/name`];
    return others.toSpliced(index, 0, path(aim)) as [string, ...string[]];
  };

export const BY_STAR: Place = {
  name: 'the leaf of all entries, by a star',
  paths: (aim) => [leaf({ ...aim, port: '*' })],
};

/** Each way is tried at these. The first shows whether the device has that way at all. */
export const MAIN_PLACES: Place[] = [
  { name: 'the leaf', paths: (aim) => [leaf(aim)], namesLeaf: true },
  { name: 'the parent', paths: (aim) => [parent(aim)] },
  BY_STAR,
];

/** Only the main ways are tried at these. */
export const FURTHER_PLACES: Place[] = [
  { name: 'the leaf, with its interface as the prefix', paths: (aim) => [leaf(aim)], prefixLength: 2, namesLeaf: true },
  { name: 'the parent, with its interface as the prefix', paths: (aim) => [parent(aim)], prefixLength: 2 },
  ...['first', 'second', 'last'].map((place, index) => ({
    name: `the leaf, as the ${place} of three paths`,
    paths: amongThree(index, leaf),
    namesLeaf: true,
  })),
  { name: 'the parent, as the last of three paths', paths: amongThree(2, parent) },
  { name: 'the top of the tree', paths: () => ['/interfaces'] },
  { name: 'the leaf of all entries, with no key', paths: ({ kind }) => [`/interfaces/interface/${kind}/description`] },
  {
    name: 'the leaf, with a star for its parent',
    paths: ({ port }) => [`${interfacePath(port)}/*/description`],
    mayBeDenied: true,
  },
  {
    name: 'the parent, with the origin spelt otherwise',
    paths: (aim) => [parent(aim)],
    respellsOrigin: true,
    mayBeDenied: true,
  },
];

const subscribe = (name: string, shape: Shape): Way => ({ name, rpc: 'Subscribe', shape });
const POLL = subscribe('POLL', { mode: Mode.POLL });

export const MAIN_WAYS: Way[] = [
  { name: 'Get', rpc: 'Get', shape: {} },
  subscribe('ONCE', { mode: Mode.ONCE }),
  POLL,
  subscribe('STREAM', { mode: Mode.STREAM }),
];

export const FURTHER_WAYS: Way[] = [
  ...[Encoding.JSON_IETF, Encoding.JSON, Encoding.PROTO].flatMap((encoding): Way[] => [
    { name: `Get in ${Encoding[encoding]}`, rpc: 'Get', shape: { encoding } },
    subscribe(`ONCE in ${Encoding[encoding]}`, { mode: Mode.ONCE, encoding }),
  ]),
  { name: 'Get of ALL', rpc: 'Get', shape: { type: DataType.ALL } },
  { name: 'Get of CONFIG', rpc: 'Get', shape: { type: DataType.CONFIG }, kind: 'config' },
  { name: 'Get of STATE', rpc: 'Get', shape: { type: DataType.STATE }, kind: 'state' },
];

/** Both leaves change after the sync. With `isNew`, the denied one is not there before that. */
export const LATER_WAYS: (Way & { isNew?: boolean })[] = [
  POLL,
  subscribe('STREAM', { trigger: Trigger.TARGET_DEFINED }),
  subscribe('STREAM by SAMPLE', { trigger: Trigger.SAMPLE }),
  subscribe('STREAM of updates only, ON_CHANGE', { trigger: Trigger.ON_CHANGE, updatesOnly: true }),
  { ...subscribe('STREAM that began without the leaf', { trigger: Trigger.TARGET_DEFINED }), isNew: true },
];
