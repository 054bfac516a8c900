// The JSON of `containerlab inspect`: a list up to 0.30, then a list under "containers", and from 0.68 one for each lab.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import { listOf } from '../../support/schema-fields.js';
import type { KeyPath, YamlSource } from '../../testbed/source.js';
import { fitted } from '../../testbed/validate.js';
import { byName, isMapping, mapping, optional, placeIn, word } from '../common/documents.js';
import { refusal } from '../common/importer.js';
import type { Notes, Place } from '../common/notes.js';
import { deploymentIn } from './deployment.js';
import { filesOf, ifReadable, isDeployed, isFolder, labBases, readableTopology } from './folder.js';
import type { Lab } from './lab.js';
import { address, kindName } from './node.js';

const entries = listOf(
  mapping({
    name: word.min(1, 'must not be empty.'),
    kind: kindName,
    lab_name: optional(word),
    labPath: optional(word),
    absLabPath: optional(word),
    image: optional(word),
    state: optional(word),
    ipv4_address: address,
    ipv6_address: address,
  }),
);

type Container = z.output<typeof entries>[number] & { place: Place };

export function inspectedLabs(source: YamlSource, notes: Notes): Lab[] {
  const containers = containersIn(source);
  const first = containers[0]?.place;
  if (!first) throw refusal(placeIn(source), 'the lab has no containers. Run "containerlab deploy" first.');
  const labs = new Map<string, Container[]>();
  for (const container of containers) {
    const { name, lab_name: lab = '', state = 'running', place } = container;
    if (state.toLowerCase() === 'running') labs.set(lab, [...(labs.get(lab) ?? []), container]);
    else notes.warn(place, `${name} is left out: its state is ${state}`);
  }
  if (labs.size === 0) throw refusal(first, 'no container of the lab is running. Run "containerlab deploy" again.');
  return [...labs].map(([name, own]) => labOf(name, own, first, notes));
}

function containersIn(source: YamlSource): Container[] {
  const content = source.content();
  const lists: [KeyPath, unknown][] = isMapping(content)
    ? Object.entries(content).map(([key, list]) => [[key], list])
    : [[[], content]];
  const [at, list] = lists[0] ?? [[], []];
  if (Array.isArray(list) && isMapping(list[0]) && ('Labels' in list[0] || 'Names' in list[0]))
    throw refusal(
      placeIn(source, ...at, 0),
      'this is the output of "containerlab inspect --details". Run it with --format json in place of --details.',
    );
  const placed = (own: z.output<typeof entries>, ...key: string[]): Container[] =>
    own.map((entry, index) => ({ ...entry, place: placeIn(source, ...key, index) }));
  if (!isMapping(content)) return placed(fitted(content, entries, source));
  return Object.entries(fitted(content, byName(optional(entries)), source)).flatMap(([key, own = []]) =>
    placed(own, key).map((entry) => ({ ...entry, lab_name: entry.lab_name ?? key })),
  );
}

/** The output has no logins, CA or published ports, but it says where the lab is. */
function labOf(name: string, containers: Container[], output: Place, notes: Notes): Lab {
  const { absLabPath, labPath, place = output } = containers[0] ?? {};
  const paths = [absLabPath, labPath, labPath && resolve(dirname(output.path), labPath)].filter(
    (path) => path !== undefined,
  );
  const topologyFile = paths.find((path) => existsSync(path));
  const folder = [...paths, output.path]
    .flatMap(labBases)
    .map((base) => join(base, `clab-${name}`))
    .find(isFolder);
  if (!folder)
    notes.warn(place, `the folder clab-${name} is not found. Import where the lab runs, for its CA and logins`);
  const topology = topologyFile ? readableTopology(topologyFile, place, notes) : undefined;
  const deployed = folder && isDeployed(folder) ? ifReadable(() => deploymentIn(folder), place, notes) : undefined;
  const nodes = containers.map((container) => ({
    name: shortName(container.name, name),
    published: [],
    labels: {},
    ...deployed?.nodes.find((node) => node.container === container.name),
    container: container.name,
    place: container.place,
    kind: container.kind,
    image: container.image,
    addresses: [container.ipv4_address, container.ipv6_address].filter((ip) => ip !== undefined),
  }));
  return { place, nodes, files: filesOf(folder, topology, place, notes) };
}

/** A container is named PREFIX-LAB-NODE, LAB-NODE or NODE. */
function shortName(container: string, lab: string): string {
  const start = container.startsWith(`clab-${lab}-`) ? 'clab-'.length : `-${container}`.indexOf(`-${lab}-`);
  return start < 0 ? container : container.slice(start + lab.length + 1) || container;
}
