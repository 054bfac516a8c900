// HIBA identities and grants, in format 1: the revision that gNSI pins.
import { strings, uint32 } from '../../harness/pki/ssh-wire.js';
import type { Artifact } from './host-changes.js';
import type { Authority, Key } from './keys.js';
import type { Lab } from './lab.js';

type Pairs = { domain: string } & Record<string, string>;

export const DOMAIN = 'example.com';
export const OTHER_DOMAIN = 'example.net';

const MAGIC = 0x48494241;
const FORMAT = 1;

function encode(type: 'i' | 'g', pairs: Pairs): string {
  const header = [MAGIC, type.charCodeAt(0), FORMAT, FORMAT, Object.keys(pairs).length].map(uint32);
  return Buffer.concat([...header, strings(...Object.entries(pairs).flat())]).toString('base64');
}

/** The extension of a host certificate. */
export function identity(pairs: Pairs): Record<string, string> {
  return { 'identity@hibassh.dev': encode('i', pairs) };
}

/** The extension of a user certificate. */
export function grant(pairs: Pairs): Record<string, string> {
  return { 'grant@hibassh.dev': encode('g', pairs) };
}

/** Without a domain the certificate bears no identity. */
export function hostArtifact({ dut }: Lab, ca: Authority, key: Key, domain?: string): Artifact {
  const extensions = domain === undefined ? {} : identity({ domain });
  return { key, certificate: ca.certify('host', key.pair.blob, dut.config.ssh.host, extensions) };
}
