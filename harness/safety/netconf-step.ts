// Deletes a node that a run has made over NETCONF.
import * as z from 'zod';
import { operation, type Xml, type XmlTree } from '../clients/netconf/xml.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { Superseded } from '../support/errors.js';
import type { Undo } from './undo.js';

export const netconfStepSchema = z.object({
  do: z.literal('netconf-delete'),
  /** The content of an edit-config, with the operation delete on one node. */
  config: z.record(z.string(), z.json()),
  /** For a list entry under the device's own name, which was made only to hold a test entry. */
  ifEmpty: z.boolean().optional(),
  /** No read shows it, so only the answer to its deletion tells. */
  isWriteOnly: z.boolean().optional(),
});

export type NetconfStep = z.output<typeof netconfStepSchema>;

/** One element on the way to a node. `keys` is empty unless it is a list entry. */
interface Level {
  name: string;
  namespace: string | undefined;
  keys: Record<string, string | number>;
}

export function deletionStep(deletion: XmlTree): NetconfStep {
  return { do: 'netconf-delete', config: JSON.parse(JSON.stringify(deletion)) as NetconfStep['config'] };
}

export function deletingOverNetconf(dut: Dut, { config, ifEmpty, isWriteOnly }: NetconfStep): Undo {
  const levels = levelsOf(config as XmlTree);
  const isEntry = Object.keys(levels.at(-1)?.keys ?? {}).length > 0;

  /** The node itself, unless somebody else has put something into it since. Then only the test entries in it. */
  async function ownParts(): Promise<Level[][]> {
    const node = await readNode(dut, config as XmlTree);
    if (!node) return [levels];
    if (ifEmpty && node.children.some(({ name }) => name !== 'name'))
      throw new Superseded(`${nameOf(levels)} holds something else now`);
    const entries = isEntry ? [] : entriesIn(node, levels);
    const own = entries.filter((entry) => TEST_NAMES.entry.matches(String(entry.at(-1)?.keys.name)));
    return own.length === entries.length ? [levels] : own;
  }

  return {
    // Access rules may hide what is there.
    trust: isWriteOnly ? 'after success' : ifEmpty ? undefined : 'after acting',
    async act() {
      for (const part of isEntry && !ifEmpty ? [levels] : await ownParts())
        await deleteOverNetconf(dut, treeOf(part, operation('delete')));
    },
    async look() {
      if (!(await readNode(dut, config as XmlTree))) return undefined;
      const [part] = isEntry && !ifEmpty ? [levels] : await ownParts();
      return part && `${nameOf(part)} is still there`;
    },
  };
}

/** What the running configuration has where `deletion` points. */
export async function readNode(dut: Dut, deletion: XmlTree): Promise<Xml | undefined> {
  const levels = levelsOf(deletion);
  let nodes = [await (await dut.netconf.admin()).getConfig(treeOf(levels, {}))];
  // A device may return more than the filter selects.
  for (const { name, namespace, keys } of levels)
    nodes = nodes
      .flatMap(({ children }) => children)
      .filter((node) => node.name === name && node.namespace === (namespace ?? node.namespace))
      .filter((node) => Object.entries(keys).every(([key, value]) => node.text(key) === String(value)));
  return nodes[0];
}

/** `remove` would be simpler, but NETCONF 1.0 lacks it. */
export async function deleteOverNetconf(dut: Dut, config: object): Promise<void> {
  const refusal = await (await dut.netconf.admin()).edit(config as XmlTree, 'none');
  const wasAbsent = refusal?.tags.includes('data-missing') && !refusal.summary.includes('instance-required');
  if (refusal && !wasAbsent) throw refusal;
}

function levelsOf(tree: XmlTree): Level[] {
  const [name, node] = Object.entries(tree).find(([, content]) => typeof content === 'object') ?? [];
  if (name === undefined) return [];
  const keys = Object.entries(node as XmlTree).filter(([key, value]) => key[0] !== '@' && typeof value !== 'object');
  const namespace = (node as XmlTree)['@xmlns'] as string | undefined;
  return [{ name, namespace, keys: Object.fromEntries(keys) as Level['keys'] }, ...levelsOf(node as XmlTree)];
}

function treeOf(levels: readonly Level[], content: XmlTree): XmlTree {
  return levels.reduceRight(
    (inner, { name, namespace, keys }) => ({ [name]: { '@xmlns': namespace, ...keys, ...inner } }),
    content,
  );
}

/** The way to each of the outermost named entries below a node. */
function entriesIn(node: Xml, above: readonly Level[]): Level[][] {
  return node.children.flatMap((child) => {
    const name = child.text('name');
    const levels = [...above, { name: child.name, namespace: child.namespace, keys: name ? { name } : {} }];
    return name ? [levels] : entriesIn(child, levels);
  });
}

function nameOf(levels: readonly Level[]): string {
  return [levels.at(-1)?.name, ...Object.values(levels.at(-1)?.keys ?? {})].join(' ');
}
