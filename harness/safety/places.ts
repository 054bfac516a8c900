// Where a change shows on a device, as data, so that a journal can hold it.
import * as z from 'zod';
import { kindsAt } from '../clients/gnmi/dialect.js';
import { Unreadable } from '../clients/gnmi/reading.js';
import { childAt, leafPaths, type Tree } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import { outputOf } from './ssh-steps.js';

export const placeSchema = z.union([
  z.object({
    read: z.literal('gnmi'),
    path: z.string(),
    origin: z.string().optional(),
    /** It is read beside its siblings, since some devices answer "no data" for any single leaf. */
    isLeaf: z.boolean().optional(),
    /** For a device that shows no configuration. */
    inState: z.boolean().optional(),
  }),
  z.object({ read: z.literal('ssh-exec'), text: z.string(), lines: z.string().optional() }),
]);

export type Place = z.output<typeof placeSchema>;
export type GnmiPlace = Extract<Place, { read: 'gnmi' }>;

export function placeName(place: Place): string {
  if (place.read === 'ssh-exec') return `the output of "${place.text}"`;
  return place.origin === undefined ? place.path : `${place.origin}:${place.path}`;
}

/** Undefined if there is nothing. Throws if that cannot be told. */
export async function readPlace(dut: Dut, place: Place): Promise<Tree | undefined> {
  if (place.read === 'gnmi') return place.isLeaf ? readLeaf(dut, place) : readSettings(dut, place);
  const counts = new RegExp(place.lines ?? '');
  const lines = (await outputOf(dut, place.text)).split('\n').map((line) => line.trim());
  return lines.filter((line) => line !== '' && counts.test(line)).join('\n') || undefined;
}

/** Equal for readings that differ only in the order of members, or of the entries of a list. */
export function textOfReading(tree: Tree | undefined): string | null {
  if (tree === undefined) return null;
  if (typeof tree === 'string') return JSON.stringify(tree);
  if (Array.isArray(tree)) {
    const items = tree.map(textOfReading);
    // The order of a leaf-list matters, as in that of login methods.
    return `[${(tree.every((item) => typeof item === 'string') ? items : items.sort()).join()}]`;
  }
  const members = Object.entries(tree).filter(([, child]) => child !== undefined);
  return `{${members
    .map(([name, child]) => `${JSON.stringify(name)}:${textOfReading(child) ?? ''}`)
    .sort()
    .join()}}`;
}

/** Undefined for a path that ends in a list entry, or at the top. */
export function splitLeaf(path: string): { container: string; name: string } | undefined {
  const [, container, name] = /^(.+)\/([^/\]]+)$/.exec(path) ?? [];
  return container && name ? { container, name } : undefined;
}

async function readLeaf(dut: Dut, place: GnmiPlace): Promise<Tree | undefined> {
  const { container, name = '' } = splitLeaf(place.path) ?? {};
  if (container === undefined) return readSettings(dut, place);
  const siblings = await readSettings(dut, { ...place, path: container }).catch((error: unknown) => {
    if (!(error instanceof Unreadable)) throw error;
    return undefined;
  });
  return siblings === undefined ? readSettings(dut, place) : childAt(siblings, name);
}

async function readSettings({ gnmi }: Dut, { path, origin, inState }: GnmiPlace): Promise<Tree | undefined> {
  const { value } = await gnmi.aside(origin).read(path, { kind: inState ? 'state' : 'config' });
  const isMixed = !inState && (origin ?? 'openconfig') === 'openconfig' && kindsAt(path).length > 1;
  return isMixed ? withoutState(value) : value;
}

/** State moves by itself, and may outlast the entry that it belonged to. */
function withoutState(tree: Tree | undefined): Tree | undefined {
  const leaves = leafPaths(tree);
  const isOnlyState =
    leaves.some((leaf) => leaf.includes('/state/')) && !leaves.some((leaf) => leaf.includes('/config/'));
  if (typeof tree !== 'object' || isOnlyState) return isOnlyState ? undefined : tree;
  if (Array.isArray(tree)) return tree.flatMap((entry) => [withoutState(entry) ?? []].flat());
  const kept = Object.entries(tree).filter(([name]) => name !== 'state');
  return Object.fromEntries(kept.map(([name, child]) => [name, withoutState(child)]));
}
