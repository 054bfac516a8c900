// A deployed node, as topology-data.json or `containerlab inspect` describes it.
import { isIP } from 'node:net';
import * as z from 'zod';
import { PLATFORM_NAMES } from '../../platforms/built-in/index.js';
import { choice, flag, port } from '../../support/schema-fields.js';
import { mapping, optional, word } from '../common/documents.js';
import type { Place } from '../common/notes.js';

export const kindName = word.toLowerCase().regex(/^[\w.-]+$/, 'must be a kind, such as nokia_srlinux.');

/** Without its prefix length. `inspect` writes N/A for none. */
export const address = optional(
  word
    .transform((text) => (/^N\/?A$/.test(text) ? undefined : text.replace(/\/\d+$/, '')))
    .refine(
      (text) => text === undefined || isIP(text) !== 0,
      'must be an IP address. Correct it, or deploy the lab again.',
    ),
);

/** With these a topology says what its kind does not. */
export const labelsSchema = mapping({
  'clab-topo-file': optional(word),
  'gnsi-conformance.platform': optional(choice(PLATFORM_NAMES)),
  'gnsi-conformance.grpc-port': optional(port),
  'gnsi-conformance.ssh-port': optional(port),
  'gnsi-conformance.tls': optional(flag),
});

export interface PublishedPort {
  inside: number;
  host: string;
  port: number;
}

export interface DeployedNode {
  name: string;
  container: string;
  place: Place;
  kind: string;
  image: string | undefined;
  /** On the management network, IPv4 first. */
  addresses: string[];
  published: PublishedPort[];
  labels: z.output<typeof labelsSchema>;
}
