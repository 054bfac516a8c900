// What the Sets of the write table are aimed at: something denied, and a twin of it that is permitted.
import { splitLeaf } from '../../../harness/kit/changes.js';
import { isTestText } from '../../../harness/kit/device.js';
import { childAt, type SetOperation, type Shape } from '../../../harness/kit/gnmi.js';
import { NotApplicable, NotTried, shown, Skip } from '../../../harness/kit/journey.js';
import { idsIn, Keychain, keyIn, requireModel } from '../../keychain/tools/keychain.js';
import { CONTAINER_WRITES, LEAF_WRITES, type Step } from '../cases/write-cases.js';
import type { BorrowedLeaf } from './borrowed-leaf.js';
import type { PathzFrame } from './frame.js';
import { attempted } from './own-reads.js';
import { otherSpelling } from './policies.js';
import { requireProbedPath } from './ports.js';

export type Side = 'denied' | 'permitted';
export const KEYCHAINS = '/keychains';

export interface Write {
  name: string;
  operations: (side: Side) => SetOperation[];
  shape?: Shape;
  /** Even on the permitted side. */
  mayBeDenied?: boolean;
}

export interface Ground {
  writes: Write[];
  /** Brings the permitted side back to how it began. */
  refill: Write;
  /** The sides that a Set which is aimed at the denied one touches. */
  touched: Side[];
  /** What the suite itself reads there. */
  look: (side: Side) => Promise<string>;
}

/** Both leaves have to hold the test text "control". */
export function leafGround(
  { spelling }: PathzFrame,
  [denied, permitted]: readonly [BorrowedLeaf, BorrowedLeaf],
): Ground {
  const leaves = { denied, permitted };
  function operation([kind, target]: Step, side: Side): SetOperation {
    const leaf = leaves[target === 'bystander' ? 'permitted' : side];
    const plain = leaf.testOperation(kind, `aimed at the ${side} leaf`);
    if (target !== 'parent') return plain;
    const { container = '', name = '' } = splitLeaf(leaf.path) ?? {};
    return { kind, path: container, json: `{"openconfig-interfaces:${name}":${plain.json ?? ''}}` };
  }
  return {
    writes: LEAF_WRITES.map(({ name, steps, shape, respellsOrigin }) => ({
      name,
      operations: (side) => steps.map((step) => operation(step, side)),
      shape: respellsOrigin ? { ...shape, origin: otherSpelling(spelling.origin) } : shape,
      mayBeDenied: respellsOrigin,
    })),
    refill: { name: 'update of the leaf', operations: () => [permitted.testOperation('update', 'control')] },
    touched: ['denied', 'permitted'],
    async look(side) {
      const value = await leaves[side].read();
      if (value === undefined || isTestText(value)) return shown(value);
      throw new NotTried(`${leaves[side].path} holds a text that is not the suite's`);
    },
  };
}

/** Only reads. Throws the skip that making a keychain would meet. */
export async function requireKeychains(frame: PathzFrame): Promise<void> {
  const { dut } = frame;
  if (dut.profile.lacks.includes('keychain'))
    throw new NotApplicable("only a keychain of the suite's own can be deleted without harm (profile.lacks)");
  await requireModel(dut, dut.profile.keychain.assumed);
  await requireProbedPath(frame, KEYCHAINS);
}

/** Comes before the journey's first Finalize, since they are deleted under the policy that it found. */
export async function twoKeychains(frame: PathzFrame): Promise<Record<Side, Keychain> | Skip> {
  async function make(): Promise<Record<Side, Keychain>> {
    await requireKeychains(frame);
    return { denied: await Keychain.establish(frame.context), permitted: await Keychain.establish(frame.context) };
  }
  return attempted(make());
}

export function containerGround(chains: Record<Side, Keychain>): Ground {
  return {
    writes: CONTAINER_WRITES.map(({ name, operation, shape }) => ({
      name,
      operations: (side) => [operation(chains[side])],
      shape,
    })),
    refill: { name: 'replace of the keychain', operations: () => [chains.permitted.replacement()] },
    touched: ['denied'],
    async look(side) {
      const chain = chains[side];
      const tree = await attempted(chain.config());
      if (tree instanceof Skip) throw tree;
      const end = childAt(keyIn(tree, chain.shape.ids[1]), 'send-lifetime', 'config', 'end-time');
      return `keys ${idsIn(tree)}, end-time ${typeof end === 'string' ? end : 'absent'}`;
    },
  };
}
