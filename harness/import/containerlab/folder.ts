// Finds the files of a lab. Those that the user did not name are read if they can be, and else get a warning.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError } from '../../support/errors.js';
import { readTyped } from '../../testbed/source.js';
import type { Notes, Place } from '../common/notes.js';
import { DATA_FILE, deploymentIn, type Deployment } from './deployment.js';
import { readAnsible, readNornir, type Inventory } from './inventories.js';
import { Topology, type NamedFile } from './topology.js';

const INVENTORIES = { 'nornir-simple-inventory.yml': readNornir, 'ansible-inventory.yml': readAnsible };
/** From release 0.37, and before. */
const CA_FILES = ['.tls/ca/ca.pem', 'ca/root/root-ca.pem'];

export interface LabFiles {
  topology: Topology | undefined;
  inventories: Inventory[];
  /** The one that is to be trusted comes first. */
  cas: NamedFile[];
  certificateOf(node: string): string | undefined;
}

export function filesOf(
  folder: string | undefined,
  topology: Topology | undefined,
  place: Place,
  notes: Notes,
): LabFiles {
  const present = (...names: string[]): string[] =>
    folder === undefined ? [] : names.map((name) => resolve(folder, name)).filter((path) => existsSync(path));
  const fromEnvironment = process.env.CLAB_CA_CERT_FILE;
  const base = dirname(topology?.place.path ?? folder ?? '.');
  return {
    topology,
    inventories: Object.entries(INVENTORIES).flatMap(([name, read]) =>
      present(name).flatMap((path) => ifReadable(() => read(path), place, notes) ?? []),
    ),
    cas: [
      ...(fromEnvironment ? [{ path: resolve(base, fromEnvironment), place }] : []),
      ...(topology?.ca ? [topology.ca] : []),
      ...present(...CA_FILES).map((path) => ({ path, place })),
    ],
    certificateOf: (node) => present(`.tls/${node}/${node}.pem`, `ca/${node}/${node}.pem`)[0],
  };
}

export function ifReadable<T>(read: () => T, place: Place, notes?: Notes): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    notes?.warn(place, `a file of the lab is passed over: ${error.message.split('\n')[0]?.replace(/\.$/, '') ?? ''}`);
    return undefined;
  }
}

/** A template need not be YAML before it is filled in. */
export function readableTopology(path: string, place: Place, notes: Notes, text?: string): Topology | undefined {
  const content = text ?? ifReadable(() => readTyped(path), place, notes);
  if (content === undefined) return undefined;
  const isTemplate = /^[^#\n]*\{\{/m.test(content);
  const topology = ifReadable(() => new Topology(path, content), place, isTemplate ? undefined : notes);
  if (!topology && isTemplate)
    notes.note(
      place,
      `${path} is a template, so its identity-file and CA are not read. The inventories give the logins`,
    );
  return topology;
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function isDeployed(folder: string): boolean {
  return existsSync(join(folder, DATA_FILE));
}

export function looksLikeLab(folder: string): boolean {
  return [...CA_FILES, ...Object.keys(INVENTORIES)].some((name) => existsSync(join(folder, name)));
}

export function pathsIn(folder: string, name: RegExp): string[] {
  try {
    return readdirSync(folder)
      .filter((entry) => name.test(entry))
      .map((entry) => join(folder, entry));
  } catch {
    return [];
  }
}

export function topologiesIn(folder: string): string[] {
  return pathsIn(folder, /\.clab\.ya?ml$/).filter((path) => !basename(path).startsWith('.'));
}

/** Where containerlab may have put the folder of a topology's lab. */
export function labBases(topologyFile: string): string[] {
  return [process.env.CLAB_LABDIR_BASE ?? '', dirname(topologyFile)].filter((base) => base !== '');
}

/** For a lab whose name is not the one in its topology, as with a template or `deploy --name`. */
export function foldersDeployedFrom(topologyFile: string): string[] {
  const place = { path: topologyFile, line: 1 };
  return labBases(topologyFile)
    .flatMap((base) => pathsIn(base, /^clab-/))
    .filter((folder) => ifReadable(() => deploymentIn(folder), place)?.topologyFile === resolve(topologyFile));
}

/** The folder may have been moved since, with its topology. */
export function topologyOf(
  { name, topologyFile, place }: Deployment,
  folder: string,
  notes: Notes,
): Topology | undefined {
  const parent = join(folder, '..');
  const named = topologyFile && [join(parent, basename(topologyFile)), topologyFile].find((path) => existsSync(path));
  if (named) return readableTopology(named, place, notes);
  return topologiesIn(parent)
    .map((path) => ifReadable(() => new Topology(path), place))
    .find((topology) => topology?.name === name);
}
