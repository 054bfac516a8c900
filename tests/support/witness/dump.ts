// All that a run could change, taken from the router's own stores. So it shares no reading with the suite, and also
// sees what no protocol shows: secrets, write-only leaves, principal lists and HIBA.
import { createHash, KeyObject, X509Certificate } from 'node:crypto';
import { vi } from 'vitest';
import type { CredentialState } from '../../../router/aaa/credentials.js';
import type { Router } from '../../../router/assembly/router.js';
import { pathText } from '../../../router/datastore/path.js';
import type { Rotatable } from '../../../router/rpc/rotation.js';
import { PATIENCE } from '../workspace.js';

/** A key that starts with a slash is the path of a leaf. */
export type Dump = Record<string, string>;

export function rotatablesOf({ credentials, profiles, authz, pathz }: Router): Rotatable<unknown>[] {
  return [credentials, profiles, authz.store, pathz.store];
}

export function dumpOf(router: Router): Dump {
  const { datastore, ietf, grpc } = router;
  const config = [...datastore.read([], 'config'), ...datastore.read([], 'config', 'ietf')];
  const things: [string, unknown][] = [
    ...config.map(({ path, value }): [string, unknown] => [pathText(path), value]),
    ...rotated(router, 'committed', 'saved'),
    ...rotated(router, 'live', 'in force'),
    ...[...grpc.running].map(([name, { server }]): [string, unknown] => [
      `served by gRPC server "${name}"`,
      [server.port.number, grpc.profileOf(name).chain?.value.certificates],
    ]),
    ['installed 6TiSCH key', ietf.networkKeys.current],
    ['hidden keys', [...ietf.keystore.hidden.keys()]],
  ];
  return Object.fromEntries(things.flatMap(([name, value]) => (value === undefined ? [] : [[name, textOf(value)]])));
}

/** Once the router has seen the end of each rotation that the suite's last connection had open. */
export async function dumpAtRest(router: Router) {
  await vi.waitUntil(() => rotatablesOf(router).every(({ provisional }) => provisional === undefined), PATIENCE);
  return dumpOf(router);
}

export function differences(before: Dump, after: Dump) {
  return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
}

function rotated({ credentials, profiles, authz, pathz }: Router, side: 'committed' | 'live', suffix: string) {
  const things: [string, unknown][] = [
    ...credentialsIn(credentials[side]),
    ...[...profiles[side]].map(([id, profile]): [string, unknown] => [`SSL profile "${id}"`, profile]),
    ['authz policy', authz.store[side].policy],
    ['pathz policy', pathz.store[side].policy],
  ];
  return things.map(([name, value]): [string, unknown] => [`${name}, ${suffix}`, value]);
}

function credentialsIn({ accounts, host }: CredentialState): [string, unknown][] {
  const { keys, methods, ...others } = host;
  return [
    ...[...accounts].map(([name, account]): [string, unknown] => [`credentials of "${name}"`, account]),
    ['SSH keys', { ...keys, value: keys.value.map((key) => key.getPublicSSH()) }],
    ['SSH methods', methods.toSorted()],
    ...Object.entries(others).map(([name, value]): [string, unknown] => [`SSH ${name}`, value]),
  ];
}

/** The router never changes an object in place, and a dump is taken at each write. */
const texts = new WeakMap<object, string>();

function textOf(value: unknown) {
  if (typeof value !== 'object' || value === null) return String(value);
  if (!texts.has(value)) texts.set(value, jsonOf(value));
  return texts.get(value)!;
}

function jsonOf(value: object) {
  const digest = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('base64url').slice(0, 12);
  return JSON.stringify(value, function (this: Record<string, unknown>, name) {
    // The second argument has been through toJSON.
    const part = this[name];
    if (part instanceof X509Certificate) return part.fingerprint;
    if (part instanceof KeyObject) return digest(part.export({ type: 'pkcs8', format: 'der' }));
    if (part instanceof Uint8Array) return digest(part);
    if (typeof part === 'bigint') return String(part);
    const isRecord = typeof part === 'object' && part !== null && !Array.isArray(part);
    return isRecord ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part;
  });
}
