import { state, type StateLeaf } from '../datastore/leaves.js';
import { type Path } from '../datastore/path.js';
import { INGRESS } from './filters.js';

export interface Field {
  type: 'ingress-port' | 'timestamp-nsec' | 'action' | 'frame-length' | 'padding' | 'frame-payload';
  /** In bits. 0 is variable. */
  size: number;
}

export type Sample = Record<Exclude<Field['type'], 'frame-payload'>, bigint> & { 'frame-payload': Buffer };

/** The example of the draft. */
export const USUAL_FIELDS: Field[] = [
  { type: 'ingress-port', size: 8 },
  { type: 'timestamp-nsec', size: 24 },
  { type: 'action', size: 2 },
  { type: 'frame-length', size: 17 },
  { type: 'padding', size: 13 },
  { type: 'frame-payload', size: 0 },
];

export const PORTS = { [INGRESS]: 3, eth1: 4 };
export const ACTIONS = { forwarded: 1, dropped: 2 };

export function encodeSample(fields: readonly Field[], sample: Sample): Buffer {
  const bitsOf = (value: bigint, size: number): string => BigInt.asUintN(size, value).toString(2).padStart(size, '0');
  const bits = fields
    .map(({ type, size }) =>
      type === 'frame-payload'
        ? [...sample[type]].map((byte) => bitsOf(BigInt(byte), 8)).join('')
        : bitsOf(sample[type], size),
    )
    .join('');
  return Buffer.from((bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
}

export function formatLeaves(sampler: Path, fields: readonly Field[]): StateLeaf[] {
  const leaves = fields.flatMap(({ type, size }) => {
    const field = ['stream-format', ['fields', { name: type }]] as const;
    const mappings = (list: string, leaf: string, values: Record<string, number>): StateLeaf[] =>
      Object.entries(values).flatMap(([meaning, number]) => {
        const value = Buffer.of(number).toString('base64');
        return state([...field, [list, { value }]], { value, [leaf]: meaning });
      });
    return [
      ...state(field, { name: type, size: BigInt(size), type }),
      ...(type === 'action' ? mappings('action-mappings', 'meaning', ACTIONS) : []),
      ...(type === 'ingress-port' ? mappings('port-mappings', 'port', PORTS) : []),
      ...(type === 'timestamp-nsec' ? state([...field, 'timestamp'], { seconds: 0n, nanoseconds: 0n }) : []),
    ];
  });
  return leaves.map(({ path, value }) => ({ path: [...sampler, ...path], value }));
}
