// Interface descriptions are the leaves that journeys may write.
import {
  leafPart,
  Ledger,
  readPlace,
  requireNoneStuck,
  splitLeaf,
  type Change,
  type ChangeKind,
  type GnmiPlace,
} from '../../harness/kit/changes.js';
import type { Dut } from '../../harness/kit/device.js';
import { escapeKey, keysOf, type Tree } from '../../harness/kit/gnmi.js';
import { NotTried, type JourneyContext } from '../../harness/kit/journey.js';

export function interfacePath(name: string): string {
  return `/interfaces/interface[name=${escapeKey(name)}]`;
}

export function descriptionPath(name: string): string {
  return `${interfacePath(name)}/config/description`;
}

export async function twoInterfaces({ gnmi, profile }: Dut): Promise<[string, string]> {
  const listed = async (): Promise<string[]> => keysOf((await gnmi.read('/interfaces/interface')).value, 'name');
  const [first, second] = profile.interfaces.length > 0 ? profile.interfaces : await listed();
  if (first === undefined || second === undefined) throw new NotTried('it needs two interfaces (profile.interfaces)');
  return [first, second];
}

/** Journals a leaf's value, which may be absent. Only a `testText` may be written there, since no other is undone. */
export async function preserveLeaf(context: JourneyContext, path: string): Promise<void> {
  const { dut } = context;
  requireNoneStuck(dut, 'description');
  const place: GnmiPlace = { read: 'gnmi', path, isLeaf: true };
  const value = await readPlace(dut, place);
  const container = splitLeaf(path)?.container ?? path;
  // A leaf counts as absent only beside others of its container, since its undo then deletes it.
  if (
    value === undefined
      ? (await readPlace(dut, { read: 'gnmi', path: container })) === undefined
      : typeof value !== 'string'
  )
    throw new NotTried(
      `the device does not show ${container}, so a change there could not be undone (profile.interfaces)`,
    );
  journalLeaf(context, 'description', path, value);
}

/** For a value that has just been read. It takes the place of `earlier`. */
export function journalLeaf(
  { dut, changes }: JourneyContext,
  kind: ChangeKind,
  path: string,
  value: Tree | undefined,
  earlier?: Change,
): Change {
  const { step, spot } = leafPart({ read: 'gnmi', path, isLeaf: true }, value);
  const parts = [{ step, spot: { ...spot, made: [] } }];
  const change: Change = { kind, description: `a test value in ${path}`, undo: [{ do: 'revert', parts }] };
  changes.replace(earlier, change);
  Ledger.of(dut).note([spot]);
  return change;
}
