// topology-data.json, which containerlab writes into the lab's folder when it deploys.
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { listOf, port } from '../../support/schema-fields.js';
import { readTyped, type YamlSource } from '../../testbed/source.js';
import { fitted } from '../../testbed/validate.js';
import { byName, jsonSource, mapping, optional, placeIn, word } from '../common/documents.js';
import { refusal } from '../common/importer.js';
import type { Place } from '../common/notes.js';
import { address, kindName, labelsSchema, type DeployedNode, type PublishedPort } from './node.js';

export const DATA_FILE = 'topology-data.json';

/** A port that the image declares, and that is not published, has the host port 0. */
const hostPort = z.preprocess((value) => (value === '0' ? undefined : value), optional(port)).optional();

const binding = mapping({
  port,
  protocol: optional(word),
  'host-ip': address,
  'host-port': hostPort,
  // As the template for the full export spells them.
  host_ip: address,
  host_port: hostPort,
});

const dataSchema = mapping({
  name: optional(word),
  nodes: optional(
    byName(
      mapping({
        kind: kindName,
        longname: optional(word),
        labdir: optional(word),
        image: optional(word),
        'mgmt-ipv4-address': address,
        'mgmt-ipv6-address': address,
        'port-bindings': optional(listOf(binding)),
        labels: optional(labelsSchema),
      }),
    ),
  ),
});

export interface Deployment {
  name: string | undefined;
  place: Place;
  nodes: DeployedNode[];
  /** Where these were when the lab was deployed. */
  folder: string | undefined;
  topologyFile: string | undefined;
}

export function deploymentIn(folder: string): Deployment {
  const path = join(folder, DATA_FILE);
  const text = readTyped(path);
  if (!text.trim())
    throw refusal({ path, line: 1 }, 'it is empty, so the deployment did not finish. Run "containerlab deploy" again.');
  return deploymentOf(jsonSource(path, text));
}

export function deploymentOf(source: YamlSource): Deployment {
  const { name, nodes = {} } = fitted(source.content(), dataSchema, source);
  const nodeFolder = Object.values(nodes).find(({ labdir }) => labdir)?.labdir;
  return {
    name,
    place: placeIn(source, 'nodes'),
    folder: nodeFolder && dirname(nodeFolder),
    topologyFile: Object.values(nodes)
      .map(({ labels }) => labels?.['clab-topo-file'])
      .find((path) => path),
    nodes: Object.entries(nodes).map(([shortName, node]) => ({
      name: shortName,
      container: node.longname ?? `clab-${name ?? ''}-${shortName}`,
      place: placeIn(source, 'nodes', shortName),
      kind: node.kind,
      image: node.image,
      addresses: [node['mgmt-ipv4-address'], node['mgmt-ipv6-address']].filter((ip) => ip !== undefined),
      // The engine lists a port once for each family, and IPv4 is the one that every host has.
      published: (node['port-bindings'] ?? [])
        .flatMap(publishedOf)
        .sort((a, b) => Number(a.host.includes(':')) - Number(b.host.includes(':'))),
      labels: node.labels ?? {},
    })),
  };
}

function publishedOf(given: z.output<typeof binding>): PublishedPort[] {
  const outside = given['host-port'] ?? given.host_port;
  if (!outside || (given.protocol ?? 'tcp').toLowerCase() !== 'tcp') return [];
  const host = given['host-ip'] ?? given.host_ip ?? '0.0.0.0';
  return [{ inside: given.port, host: { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host, port: outside }];
}
