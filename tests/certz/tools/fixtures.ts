// The suite's PKI. Each part is made once a run, whatever the number of devices.
import { randomBytes } from 'node:crypto';
import { counted, memoized } from '../../../harness/kit/basics.js';
import {
  fillerRoots,
  issue,
  newRoot,
  newTlsKey,
  TEST_SERVER_NAME,
  type Certificate,
  type ClientCertificate,
  type Contents,
  type Identity,
  type TlsKey,
  type TlsKeyKind,
} from '../../../harness/kit/certificates.js';

export const KEY_TYPES = ['ecdsa-p256', 'rsa-2048'] as const;
export const SERVER_NAME = TEST_SERVER_NAME;
export const SPIFFE_PREFIX = 'spiffe://gnsi-conformance.example';

/** A root with the certificates that it has issued. */
export interface Family {
  root: Identity;
  servers: [a: Identity, b: Identity];
  clients: [Identity, Identity];
}

/** Leaves of different families share these keys. Each root has its own, so no family can pass for another. */
export const keyFor = memoized<[TlsKeyKind, role: string], Promise<TlsKey>>((kind) => newTlsKey(kind));

const clientsByRoot = new WeakMap<Buffer, Identity>();

/** A client of one of the suite's roots, if that has issued any. */
export function clientOf(root: Buffer): Identity | undefined {
  return clientsByRoot.get(root);
}

export function clientCertificateOf({ pem, key }: Identity): ClientCertificate {
  return { cert: pem, key: key.pem };
}

export const familyOf = memoized(async (kind: TlsKeyKind, name: string): Promise<Family> => {
  const [rootKey, keyA, keyB, clientKey] = await Promise.all([
    newTlsKey(kind),
    keyFor(kind, 'a'),
    keyFor(kind, 'b'),
    keyFor(kind, 'client'),
  ]);
  const root = await newRoot(rootKey, { commonName: `gnsi-conformance root ${name} (${kind})` });
  const server = (key: TlsKey): Promise<Identity> =>
    issue(root, key, { usage: 'server', commonName: SERVER_NAME, dnsName: SERVER_NAME });
  const client = (index: number): Promise<Identity> =>
    issue(root, clientKey, { usage: 'client', commonName: `client ${index}`, uri: `${SPIFFE_PREFIX}/client/${index}` });
  const clients: Family['clients'] = [await client(1), await client(2)];
  clientsByRoot.set(root.der, clients[0]);
  return { root, servers: [await server(keyA), await server(keyB)], clients };
});

/** With the key and the names of each family's first client, so that only its issuer and `changes` set it apart. */
export async function newClient(
  issuer: Pick<Identity, 'key' | 'subject'>,
  changes: Partial<Contents> = {},
): Promise<Identity> {
  const names = { commonName: 'client 1', uri: `${SPIFFE_PREFIX}/client/1` };
  return issue(issuer, await keyFor(issuer.key.kind, 'client'), { usage: 'client', ...names, ...changes });
}

/** The CAs of one `level` below a root share a key. */
export async function newIntermediate(
  issuer: Pick<Identity, 'key' | 'subject'>,
  level = 1,
  changes: Partial<Contents> = {},
): Promise<Identity> {
  // A device may remember intermediates by their name.
  const commonName = `gnsi-conformance intermediate ${randomBytes(4).toString('hex')}`;
  return issue(issuer, await keyFor(issuer.key.kind, `intermediate ${level}`), { usage: 'ca', commonName, ...changes });
}

/** A client that sends these certificates after its own. */
export function sending(client: Identity, ...others: Certificate[]): Identity {
  return { ...client, pem: [client, ...others].map(({ pem }) => pem).join('') };
}

/** Unrelated roots, of which the first, the last and one in the middle have issued something. */
export interface CaSet {
  size: number;
  roots: Buffer[];
  first: Family;
  middle?: Family;
  last: Family;
}

export const caSetOf = memoized(async (kind: TlsKeyKind, size: number): Promise<CaSet> => {
  const last = await familyOf(kind, `${size}`);
  if (size === 1) return { size, roots: [last.root.der], first: last, last };
  const first = await familyOf(kind, 'first');
  if (size === 2) return { size, roots: [first.root.der, last.root.der], first, last };
  const middle = await familyOf(kind, '3');
  const fillers = await fillerRoots(await keyFor(kind, 'filler'), size - 3);
  const between = fillers.toSpliced(fillers.length / 2, 0, middle.root.der);
  return { size, roots: [first.root.der, ...between, last.root.der], first, middle, last };
});

/** RSA keys take seconds, so they are made in the background while the ECDSA sets are in use. */
export function prepareSets(sizes: readonly number[]): void {
  for (const size of sizes) caSetOf('rsa-2048', size).catch(() => undefined);
}

export function describeSet({ size, last }: CaSet): string {
  return `${counted(size, 'root')}, ${last.root.key.kind}`;
}
