// HIBA identities and grants, in format 1: the revision that gNSI pins.
import { strings, uint32 } from '../../../harness/kit/ssh.js';
import type { Artifact } from './host-changes.js';
import type { Authority, Key } from './keys.js';
import type { Lab } from './lab.js';

type Pairs = { domain: string } & Record<string, string>;

export const DOMAIN = 'example.com';
export const OTHER_DOMAIN = 'example.net';

const MAGIC = 0x48494241;
const FORMAT = 1;

/** A key may come more than once. */
export type PairList = readonly (readonly [key: string, value: string])[];

export function encode(type: 'i' | 'g', pairs: PairList, version = FORMAT): string {
  const header = [MAGIC, type.charCodeAt(0), version, version, pairs.length].map(uint32);
  return Buffer.concat([...header, strings(...pairs.flat())]).toString('base64');
}

/** The extension of a host certificate. */
export function identity(pairs: Pairs): Record<string, string> {
  return { 'identity@hibassh.dev': encode('i', Object.entries(pairs)) };
}

/** The extension of a user certificate. */
export function grant(pairs: Pairs): Record<string, string> {
  return grants(encode('g', Object.entries(pairs)));
}

export function grants(...encoded: string[]): Record<string, string> {
  return { 'grant@hibassh.dev': encoded.join(',') };
}

/** Without a domain the certificate bears no identity. */
export function hostArtifact(
  { dut }: Lab,
  ca: Authority,
  key: Key,
  domain?: string,
  more?: Record<string, string>,
): Artifact {
  const extensions = domain === undefined ? {} : identity({ domain, ...more });
  return { key, certificate: ca.certify('host', key.pair.blob, dut.config.ssh.host, extensions) };
}
