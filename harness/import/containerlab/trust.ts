// The TLS settings and the SSH key of a node. A file is named only if a testbed can load it.
import { X509Certificate } from 'node:crypto';
import ssh2 from 'ssh2';
import { UsageError } from '../../support/errors.js';
import { decodeText, readInput } from '../../support/files.js';
import { certificatesOf } from '../../testbed/pem.js';
import { MAX_FILE_BYTES } from '../../testbed/source.js';
import { literal } from '../common/importer.js';
import type { Notes } from '../common/notes.js';
import { ifReadable, type LabFiles } from './folder.js';
import { kindNamed } from './kinds.js';
import type { DeployedNode } from './node.js';
import type { Reach } from './reach.js';

export function tlsOf(
  node: DeployedNode,
  { host, inside }: Reach['grpc'],
  files: LabFiles,
  notes: Notes,
): false | object {
  const { name, place, kind, container, labels } = node;
  const { servers = [] } = kindNamed(kind);
  const hasTls = labels['gnsi-conformance.tls'] ?? (servers.find(({ port }) => port === inside) ?? servers[0])?.tls;
  if (hasTls === false) return false;
  const certificateFile = files.certificateOf(name);
  const unchecked = (why: string): object => {
    notes.warn(place, `${why}, so the certificate of ${name} is not checked. To check it, set grpc.tls.ca`);
    return { verify: false };
  };
  // Most kinds get a certificate only on request. Without one, whatever they serve is not the lab's.
  if (!hasTls && !certificateFile) return unchecked(`the lab's CA has issued nothing to this node`);
  const ca = files.cas.find((file) => ifReadable(() => certificateIn(file.path), file.place, notes));
  if (!ca) return unchecked('no CA of the lab is found');
  const certificate = certificateFile ? ifReadable(() => certificateIn(certificateFile), place, notes) : undefined;
  const needsName = certificate && !certificate.checkIP(host);
  const serverName = needsName ? [container, name].find((candidate) => certificate.checkHost(candidate)) : undefined;
  return { ca: literal(ca.path), serverName };
}

function certificateIn(path: string): X509Certificate {
  const bytes = readInput(path, MAX_FILE_BYTES);
  try {
    return new X509Certificate(certificatesOf(bytes));
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${path} ${error.message}`) : error;
  }
}

export function sshKeyOf(node: DeployedNode, { topology }: LabFiles, notes: Notes): string | undefined {
  const file = topology?.identityFileOf(node);
  return file && ifReadable(() => usableKey(file.path), file.place, notes);
}

function usableKey(path: string): string | undefined {
  const key = ssh2.utils.parseKey(decodeText(readInput(path, MAX_FILE_BYTES)) ?? '');
  if (key instanceof Error || !key.isPrivateKey())
    throw new UsageError(
      `${path} is encrypted, or no SSH private key. Set ssh.key and ssh.keyPassphrase, or ssh.agent.`,
    );
  return literal(path);
}
