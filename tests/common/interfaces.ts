// Interface descriptions are the leaves that journeys may write.
import { escapeKey } from '../../harness/clients/gnmi/path.js';
import { childAt, keysOf } from '../../harness/clients/gnmi/values.js';
import type { Dut } from '../../harness/dut/dut.js';
import { orSkip } from '../../harness/journey/acceptance.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { NotTried, Skip } from '../../harness/support/errors.js';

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

/** A leaf counts as absent only beside others of its container, since its undo then deletes it. */
async function valueToRestore({ gnmi }: Dut, path: string): Promise<string | undefined> {
  const [, container = '', name = ''] = /^(.*)\/([^/\]]+)$/.exec(path) ?? [];
  const siblings = await orSkip(gnmi.read(container));
  const isShown = !(siblings instanceof Skip) && siblings.value !== undefined;
  const value = isShown ? childAt(siblings.value, name) : (await gnmi.read(path)).value;
  if (typeof value === 'string' || (isShown && value === undefined)) return value;
  throw new NotTried(
    `the device does not show ${container}, so a change there could not be undone (profile.interfaces)`,
  );
}

/** Journals a leaf's value, which may be absent. */
export async function preserveLeaf({ dut, changes }: JourneyContext, path: string): Promise<void> {
  const value = await valueToRestore(dut, path);
  const undo =
    value === undefined
      ? { do: 'gnmi-delete' as const, path }
      : { do: 'gnmi-update' as const, path, json: JSON.stringify(value) };
  changes.anticipate({ description: `a test value in ${path}`, undo: [undo] });
}
