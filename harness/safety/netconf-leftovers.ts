// Finds by name what a run that lost its journal has left in the models that are reached over NETCONF.
import { inModule, nested, operation, type Xml, type XmlTree } from '../clients/netconf/xml.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { deletionStep } from './netconf-step.js';
import type { Step } from './steps.js';

interface List {
  module: string;
  path: readonly string[];
  /** What an entry is called. */
  noun: string;
  /** A list within each entry of the operator's. */
  inner?: Omit<List, 'module'>;
  /** The container that cannot exist without an entry. */
  lastTakes?: readonly string[];
}

const LISTEN = ['netconf-server', 'listen'];

/** What refers to a key comes before that key. */
const LISTS: readonly List[] = [
  {
    module: 'ietf-sampled-streaming',
    path: ['points'],
    noun: 'point',
    inner: { path: ['samplers'], noun: 'sampler' },
  },
  {
    module: 'ietf-netconf-server',
    path: [...LISTEN, 'endpoints', 'endpoint'],
    noun: 'NETCONF endpoint',
    lastTakes: LISTEN,
  },
  { module: 'ietf-keystore', path: ['keystore', 'asymmetric-keys', 'asymmetric-key'], noun: 'asymmetric-key' },
  { module: 'ietf-keystore', path: ['keystore', 'symmetric-keys', 'symmetric-key'], noun: 'symmetric-key' },
  { module: 'ietf-truststore', path: ['truststore', 'certificate-bags', 'certificate-bag'], noun: 'certificate-bag' },
  { module: 'ietf-truststore', path: ['truststore', 'public-key-bags', 'public-key-bag'], noun: 'public-key-bag' },
];

export interface Leftover {
  description: string;
  undo: Step[];
}

/** In an order in which they can be removed, from one read for each module. None if the testbed has no NETCONF. */
export async function netconfLeftovers(dut: Dut): Promise<Leftover[]> {
  if (!dut.config.netconf || dut.profile.lacks.includes('netconf')) return [];
  const client = await dut.netconf.admin();
  const read = new Map<string, Xml>();
  const leftovers: Leftover[] = [];
  for (const list of LISTS.filter(({ module }) => client.modules.has(module))) {
    const { module, path } = list;
    // A filter that named the lists would be refused by some devices that lack the feature of one.
    const data = read.get(module) ?? (await client.getConfig(inModule(module, nested(path.slice(0, 1), {}))));
    read.set(module, data);
    leftovers.push(...entriesOf(list, data.of(module), (tree) => inModule(module, tree)));
  }
  return leftovers;
}

function entriesOf(list: Omit<List, 'module'>, data: Xml, enclosed: (tree: XmlTree) => XmlTree): Leftover[] {
  const { path, noun, inner, lastTakes } = list;
  const entries = data.all(...path).map((entry) => ({ entry, name: entry.text('name') ?? '' }));
  const areAllOurs = entries.every(({ name }) => TEST_NAMES.entry.matches(name));
  return entries.flatMap(({ entry, name }) => {
    const within = (content: XmlTree): XmlTree => enclosed(nested(path, { name, ...content }));
    if (!TEST_NAMES.entry.matches(name)) return inner ? entriesOf(inner, entry, within) : [];
    const deletion =
      lastTakes && areAllOurs ? enclosed(nested(lastTakes, operation('delete'))) : within(operation('delete'));
    return { description: `${noun} ${name}`, undo: [deletionStep(deletion)] };
  });
}
