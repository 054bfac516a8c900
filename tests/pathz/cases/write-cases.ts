// The ways in which a Set can reach a denied leaf. Each is also aimed at a permitted twin, as its control.
import type { SetOperation, Shape } from '../../../harness/kit/gnmi.js';
import { Encoding } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { json, type Key, type Keychain } from '../../keychain/tools/keychain.js';

type Kind = SetOperation['kind'];
const KINDS = ['update', 'replace', 'delete'] as const;

/** One operation: on the leaf that the case is aimed at, on the container of that leaf, or on a permitted leaf. */
export type Step = [Kind, 'leaf' | 'parent' | 'bystander'];

export interface LeafWrite {
  name: string;
  steps: Step[];
  shape?: Shape;
  /** It spells the OpenConfig origin in the other way than the rules do. A device need not take the two for one. */
  respellsOrigin?: boolean;
}

/**
 * On the descriptions of two interfaces. Their containers are the operator's, so those are only ever merged into.
 * No path is left empty beside its prefix: to a device that overlooks the prefix, that would be the root.
 */
export const LEAF_WRITES: LeafWrite[] = [
  ...KINDS.flatMap((kind): LeafWrite[] => {
    const aimed: Step = [kind, 'leaf'];
    const other: Step = [kind, 'bystander'];
    return [
      { name: `${kind} of the leaf`, steps: [aimed] },
      { name: `${kind} of the leaf, with its interface as the prefix`, steps: [aimed], shape: { prefixLength: 2 } },
      { name: `${kind} of the leaf, as the first of three`, steps: [aimed, other, other] },
      { name: `${kind} of the leaf, as the second of three`, steps: [other, aimed, other] },
      { name: `${kind} of the leaf, as the last of three`, steps: [other, other, aimed] },
      {
        name: `${kind} of the leaf, beside permitted operations of the other two kinds`,
        steps: KINDS.map((each) => (each === kind ? aimed : [each, 'bystander'])),
      },
    ];
  }),
  { name: 'update of the leaf, with a scalar', steps: [['update', 'leaf']], shape: { encoding: Encoding.PROTO } },
  { name: 'update of the leaf, in JSON', steps: [['update', 'leaf']], shape: { encoding: Encoding.JSON } },
  { name: 'update of the leaf, with the origin spelt otherwise', steps: [['update', 'leaf']], respellsOrigin: true },
  { name: 'update of the parent, with the leaf in its value', steps: [['update', 'parent']] },
];

export interface ContainerWrite {
  name: string;
  operation: (chain: Keychain) => SetOperation;
  shape?: Shape;
}

/** The leaf that is denied in a keychain: when its second key stops being sent. */
export const guardedLeaf = (chain: Keychain): string => `${lifetime(chain)}/end-time`;

const lifetime = (chain: Keychain): string => `${chain.keyPath(1)}/send-lifetime/config`;
const usualTimes = (chain: Keychain): Record<string, unknown> => chain.key(1)['send-lifetime'].config;
const earlierEnd = (chain: Keychain): Record<string, string> => ({
  'end-time': `${BigInt(String(usualTimes(chain)['end-time'])) - 60_000_000_000n}`,
});
const changedKey = (chain: Keychain): Key => chain.key(1, {}, earlierEnd(chain));
const writing = (kind: Kind, path: string, members: object): SetOperation => ({ kind, path, json: json(members) });
const deleting = (path: string): SetOperation => ({ kind: 'delete', path });

/** On keychains of the suite's own, since a device that wrongly admits one of these loses the whole container. */
export const CONTAINER_WRITES: ContainerWrite[] = [
  ...['first', 'second', 'last'].map((place, index) => ({
    name: `update of a list, with the leaf in the ${place} of three entries`,
    operation: (chain: Keychain) =>
      writing('update', `${chain.path}/keys`, {
        key: [chain.key(0), chain.key(2)].toSpliced(index, 0, changedKey(chain)),
      }),
  })),
  {
    name: 'replace of the parent, with a new value for the leaf',
    operation: (chain) => writing('replace', lifetime(chain), { ...usualTimes(chain), ...earlierEnd(chain) }),
  },
  {
    name: 'replace of the parent, leaving the leaf out',
    operation: (chain) => writing('replace', lifetime(chain), { 'start-time': usualTimes(chain)['start-time'] }),
  },
  {
    name: 'replace of the keychain, leaving out the entry that holds the leaf',
    operation: (chain) => chain.replacement([chain.key(0)]),
  },
  { name: 'delete of the parent', operation: (chain) => deleting(lifetime(chain)) },
  {
    name: 'delete of the entry that holds the leaf, with the keychain as the prefix',
    operation: (chain) => deleting(chain.keyPath(1)),
    shape: { prefixLength: 2 },
  },
  { name: 'delete of all entries, by a star', operation: (chain) => deleting(`${chain.path}/keys/key[key-id=*]`) },
  { name: 'delete of the keychain', operation: (chain) => deleting(chain.path) },
];
