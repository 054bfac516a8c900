// The ways into a containerlab lab: its folder, its topology file, and the JSON that containerlab writes.
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../support/errors.js';
import { positionOf } from '../../testbed/characters.js';
import { readTyped, type YamlSource } from '../../testbed/source.js';
import { isMapping, placeIn } from '../common/documents.js';
import { refusal, type Duts, type Job } from '../common/importer.js';
import { DATA_FILE, deploymentIn, deploymentOf, type Deployment } from './deployment.js';
import {
  filesOf,
  foldersDeployedFrom,
  isDeployed,
  labBases,
  looksLikeLab,
  pathsIn,
  readableTopology,
  topologiesIn,
  topologyOf,
} from './folder.js';
import { inspectedLabs } from './inspect.js';
import { importLabs } from './lab.js';
import { Topology } from './topology.js';

/** A lab's folder, or one that holds a single lab. */
export function importFolder(folder: string, job: Job): Duts {
  if (isDeployed(folder)) return importDeployment(deploymentIn(folder), folder, job);
  const deployed = pathsIn(folder, /^clab-/).filter(isDeployed);
  const [only, ...others] = deployed.length > 0 ? deployed : topologiesIn(folder);
  if (!only)
    throw new UsageError(
      `${folder}: it has no ${DATA_FILE}. Give the folder clab-LAB that "containerlab deploy" makes, from release 0.26.`,
    );
  if (others.length > 0)
    throw new UsageError(`${folder}: it holds several labs. Give one of ${[only, ...others].join(', ')}.`);
  return deployed.length > 0 ? importFolder(only, job) : importTopology(only, readTyped(only), job);
}

export function importTopology(path: string, text: string, job: Job): Duts {
  const templateAt = text.search(/^[^#\n]*(\{\{|\$\{)/m);
  const place = { path, line: templateAt < 0 ? 1 : positionOf(text, templateAt).line };

  const topology = templateAt < 0 ? new Topology(path, text) : readableTopology(path, place, job.notes, text);
  const name = topology?.name ?? /^name: *([\w.-]+)\s*(#.*)?$/m.exec(text)?.[1];
  const expected = labBases(path).map((base) => join(base, `clab-${name ?? ''}`));
  const named = expected.find(isDeployed);
  const [folder, other] = named ? [named] : foldersDeployedFrom(path);
  if (folder && !other) return importDeployment(deploymentIn(folder), folder, job, topology);
  if (folder && other)
    throw refusal(place, `several labs come from this topology. Give the folder of one, such as ${folder}.`);
  const deploy = `Run "containerlab deploy -t ${path}" first, or give the lab's folder if it is elsewhere.`;
  if (name === undefined || /\$|\{\{/.test(name))
    throw refusal(place, `this topology is a template, and no lab is found that was deployed from it. ${deploy}`);
  throw refusal(
    topology?.place ?? place,
    `the lab ${name} is not deployed: there is no ${join(expected[0] ?? '', DATA_FILE)}. ${deploy}`,
  );
}

export function importJson(source: YamlSource, job: Job): Duts {
  const content = source.content();
  const isData = isMapping(content) && (isMapping(content.nodes) || content.type === 'clab');
  if (isData || basename(source.path) === DATA_FILE) {
    const deployment = deploymentOf(source);
    const beside = dirname(source.path);
    // It may be a copy, or come from standard input.
    const folder = [beside, deployment.folder ?? beside].find(looksLikeLab) ?? beside;
    return importDeployment(deployment, folder, job);
  }
  if (isMapping(content) && Object.values(content).some((value) => value !== 'null' && !Array.isArray(value)))
    throw refusal(
      placeIn(source),
      `this JSON has no nodes. Give a lab's ${DATA_FILE}, or the output of "containerlab inspect --format json".`,
    );
  return importLabs(inspectedLabs(source, job.notes), placeIn(source), job);
}

function importDeployment(deployment: Deployment, folder: string, job: Job, given?: Topology): Duts {
  const { place, nodes } = deployment;
  const files = filesOf(folder, given ?? topologyOf(deployment, folder, job.notes), place, job.notes);
  return importLabs([{ place, nodes, files }], place, job);
}
