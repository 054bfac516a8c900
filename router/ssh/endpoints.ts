import type { Socket } from 'node:net';
import type { Algorithms } from 'ssh2';
import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import { state } from '../datastore/leaves.js';
import type { Subtree } from '../datastore/subtree.js';
import type { Keystore } from '../keystore/keystore.js';
import { privateKeyOf, sshKeyOf } from '../keystore/material.js';
import { ALGORITHM_KINDS, ALGORITHMS, discoveryName, type AlgorithmKind } from '../ssh-endpoints/model.js';
import type { SshKey } from '../ssh-keys/keys.js';
import type { Chassis } from '../system/chassis.js';
import { Port } from '../system/port.js';
import type { SshServer } from './server.js';
import { hostKeyUnder } from './ssh2-certificates.js';

const ENDPOINTS = ['netconf-server', 'listen', 'endpoints', 'endpoint'];
const DEFAULT_PORT = 830;
const MAX_ENDPOINTS = 16;

function portsOf(endpoint: Subtree): number[] {
  return endpoint
    .entries('ssh', 'tcp-server-parameters', 'local-bind')
    .map((bind) => bind.number('local-port') ?? DEFAULT_PORT);
}

/** Further SSH ports with host keys and algorithms of their own. They listen on the router's address, whichever is configured. */
export class SshEndpoints {
  /** Kept free, for a client that needs a port number for an endpoint. */
  readonly spare: Port;
  private readonly ports = new Map<number, Port>();
  private host = '';

  constructor(private readonly parts: { chassis: Chassis; datastore: Datastore; keystore: Keystore; ssh: SshServer }) {
    const { datastore } = parts;
    this.spare = this.newPort();
    datastore.constrain((candidate) => this.flaws(candidate));
    datastore.onChange(() => this.reconcile());
    datastore.provide(
      () =>
        ALGORITHM_KINDS.flatMap((kind) =>
          state(['supported-algorithms', discoveryName(kind)], { 'supported-algorithm': ALGORITHMS[kind] }),
        ),
      'ietf',
    );
  }

  start(host: string): Promise<void> {
    this.host = host;
    return this.spare.listen(host, 0);
  }

  algorithmsOf(endpoint: Subtree, kind: AlgorithmKind): string[] {
    const configured = endpoint.texts('ssh', 'ssh-server-parameters', 'transport-params', kind, `${kind}-alg`);
    return configured.length > 0 ? configured : ALGORITHMS[kind];
  }

  private hostKeysOf(endpoint: Subtree, config: Subtree): SshKey[] {
    const allowed = this.algorithmsOf(endpoint, 'host-key');
    return endpoint.entries('ssh', 'ssh-server-parameters', 'server-identity', 'host-key').flatMap((entry) => {
      const reference = entry.text('public-key', 'central-keystore-reference');
      const key =
        reference === undefined
          ? privateKeyOf(entry.at('public-key', 'inline-definition'))
          : this.parts.keystore.privateKey(reference, config);
      const sshKey = key && sshKeyOf(key);
      const fits = (name: string): boolean => name.replace(/^rsa-.*/, 'ssh-rsa') === sshKey?.type;
      return sshKey ? allowed.filter(fits).map((name) => hostKeyUnder(name, sshKey)) : [];
    });
  }

  private *flaws(candidate: Subtree): Generator<DataError> {
    const endpoints = candidate.entries(...ENDPOINTS);
    const ports = endpoints.flatMap(portsOf);
    if (ports.length > MAX_ENDPOINTS) yield new DataError('resource-denied', `there can be ${MAX_ENDPOINTS} ports`);
    for (const endpoint of endpoints) {
      const inline = endpoint.entries(
        'ssh',
        'ssh-server-parameters',
        'server-identity',
        'host-key',
        'public-key',
        'inline-definition',
      );
      for (const pair of inline) yield* this.parts.keystore.pairFlaws(pair);
      if (this.hostKeysOf(endpoint, candidate).length === 0)
        yield new DataError('invalid-value', 'an endpoint needs an RSA or ECDSA host key that fits host-key-alg');
    }
  }

  private reconcile(): void {
    const wanted = new Set(
      this.parts.datastore
        .tree()
        .entries(...ENDPOINTS)
        .flatMap(portsOf),
    );
    for (const [number, port] of this.ports) {
      if (wanted.has(number)) continue;
      port.close();
      this.ports.delete(number);
    }
    if (!wanted.delete(this.spare.number)) this.spare.dropConnections();
    for (const number of [...wanted].filter((candidate) => !this.ports.has(candidate))) {
      const port = this.newPort();
      this.ports.set(number, port);
      port.listen(this.host, number).catch(() => undefined);
    }
  }

  private newPort(): Port {
    return new Port(this.parts.chassis, (socket) => this.accept(socket));
  }

  private accept(socket: Socket): void {
    const config = this.parts.datastore.tree();
    const endpoint = config
      .entries(...ENDPOINTS)
      .find((candidate) => portsOf(candidate).includes(socket.localPort ?? 0));
    const keys = endpoint ? this.hostKeysOf(endpoint, config) : [];
    if (!endpoint || keys.length === 0) return void socket.destroy();
    const [serverHostKey, kex, cipher, hmac] = ALGORITHM_KINDS.map((kind) => this.algorithmsOf(endpoint, kind));
    this.parts.ssh.accept(socket, keys, { serverHostKey, kex, cipher, hmac } as Algorithms);
  }
}
