import type { X509Certificate } from 'node:crypto';
import type { TlsOptions, TLSSocket } from 'node:tls';
import type { Accountant } from '../acctz/accountant.js';
import { invalid } from '../basics/status-error.js';
import { profileLeaves, type Profiles, type ProfileStore, type SslProfile } from '../certz/profiles.js';
import { isTrusted, tlsOptionsOf } from '../certz/tls.js';
import type { Datastore } from '../datastore/datastore.js';
import { state, type Config, type StateLeaf } from '../datastore/leaves.js';
import { isAtOrBelow, pathOf } from '../datastore/path.js';
import type { Value } from '../datastore/types.js';
import { serverSteps } from '../openconfig/system.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import type { Port } from '../system/port.js';
import type { Dispatcher } from './dispatcher.js';
import { GrpcServer, type ServerPolicy } from './server.js';

export const MANAGEMENT_SERVER = 'management';

const MAX_SERVERS = 16;

interface Parts {
  accountant: Accountant;
  chassis: Chassis;
  clock: Clock;
  datastore: Datastore;
  dispatcher: Dispatcher;
  profiles: ProfileStore;
}

/** The gRPC servers that the configuration asks for, each bound to an SSL profile. */
export class GrpcServers implements ServerPolicy {
  readonly running = new Map<string, { server: GrpcServer; port: number }>();
  /** The name of the server that is always there. */
  management = MANAGEMENT_SERVER;
  private host: string | undefined;
  /** For each server, the last profile with a finalized certificate that it was bound to. */
  private finalizedBindings = new Map<string, string | undefined>();

  constructor(private readonly parts: Parts) {
    parts.datastore.validate((candidate) => this.validate(candidate));
    parts.datastore.onChange(() => this.reconcile());
    parts.datastore.onChange(() => this.noteBindings());
    parts.profiles.events.on('ended', (earlier) => this.settleBindings(earlier));
    parts.chassis.on('up', () => this.running.forEach(({ server }) => server.counters.reset()));
  }

  /** Resolves to the management server's port, which the configuration cannot change. */
  async start(host: string, port: number): Promise<Port> {
    this.host = host;
    const server = new GrpcServer(this.management, this.parts, this);
    this.running.set(this.management, { server, port: 0 });
    await server.port.listen(host, port);
    return server.port;
  }

  /** After the start. Resolves to the port's number, and rejects if it is taken. */
  async addServerFor(service: string, port: number): Promise<number> {
    const { datastore, profiles } = this.parts;
    const name = service.toLowerCase();
    const config = { enable: true, port, services: [service], 'certificate-id': profiles.defaultId };
    datastore.change((edit) => edit.update(pathOf([...serverSteps(name), 'config']), config));
    const added = this.running.get(name)?.server.port;
    await added?.listening;
    return added?.number ?? 0;
  }

  profileIdOf(server: string): string {
    return String(this.setting(server, 'certificate-id') ?? this.parts.profiles.defaultId);
  }

  profileOf(server: string): SslProfile {
    return this.parts.profiles.live.get(this.profileIdOf(server)) ?? {};
  }

  optionsOf(profile: SslProfile): TlsOptions {
    return tlsOptionsOf(profile);
  }

  /** An upload is enough, so that a profile's first certificate can be tried before it is finalized. */
  canBind(profileId: string): boolean {
    return this.parts.profiles.live.get(profileId)?.chain !== undefined;
  }

  isBound(profileId: string): boolean {
    return this.names().some((name) => this.profileIdOf(name) === profileId);
  }

  /** A trust bundle makes a client certificate compulsory, except in the default profile. One that is sent has to verify. */
  async admits(
    server: string,
    socket: TLSSocket,
    chain: readonly X509Certificate[],
    profile: SslProfile,
  ): Promise<boolean> {
    if (chain.length > 0) return isTrusted(socket, chain, profile);
    return !profile.trust || this.profileIdOf(server) === this.parts.profiles.defaultId;
  }

  offers(server: string, service: string): boolean {
    const services = this.setting(server, 'services');
    return typeof services !== 'object' || services.includes(service);
  }

  telemetry(): StateLeaf[] {
    return [...this.running].flatMap(([name, { server }]) => [
      ...state([...serverSteps(name), 'state'], {
        enable: server.port.number !== 0,
        port: BigInt(server.port.number),
        'transport-security': true,
        'ssl-profile-id': this.profileIdOf(name),
        ...profileLeaves(this.profileOf(name)),
      }),
      ...state([...serverSteps(name), 'state', 'counters'], server.counters.leaves()),
    ]);
  }

  private setting(server: string, leaf: string): Value | undefined {
    return this.parts.datastore.configured([...serverSteps(server), 'config', leaf]);
  }

  private names(): string[] {
    return this.parts.datastore.read(pathOf([...serverSteps('*'), 'name']), 'config').map(({ value }) => String(value));
  }

  private validate(candidate: Config): void {
    const leaves = [...candidate.values()].filter(({ path }) =>
      isAtOrBelow(pathOf([...serverSteps('*'), 'config']), path),
    );
    const settings = leaves.map(({ path, value }) => ({ server: path[2]?.key.name, leaf: path.at(-1)?.name, value }));
    const servers = new Set(settings.map(({ server }) => server));
    if (!servers.has(this.management)) throw invalid(`the gRPC server ${this.management} cannot be removed`);
    if (servers.size > MAX_SERVERS) throw invalid(`there can be ${MAX_SERVERS} gRPC servers`);
    for (const { server, leaf, value } of settings) {
      if (leaf === 'certificate-id' && !this.canBind(String(value)))
        throw invalid('certificate-id must name an SSL profile that has a certificate');
      if (leaf === 'transport-security' && value === false) throw invalid('every gRPC server uses TLS');
      if (server === this.management && (leaf === 'port' || leaf === 'services' || value === false)) {
        throw invalid(`the gRPC server ${this.management} cannot be moved, limited or disabled`);
      }
    }
  }

  private noteBindings(): void {
    this.finalizedBindings = new Map(
      this.names().map((name) => {
        const id = this.profileIdOf(name);
        return [name, this.parts.profiles.isFinalized(id) ? id : this.finalizedBindings.get(name)];
      }),
    );
  }

  /** A server whose only certificate is rolled back would shut everybody out, so its binding is rolled back too. */
  private settleBindings(earlier: Profiles): void {
    const { datastore, profiles } = this.parts;
    this.noteBindings();
    const stranded = [...this.finalizedBindings].filter(([name]) => {
      const id = this.profileIdOf(name);
      return earlier.get(id)?.chain && !profiles.isFinalized(id);
    });
    if (stranded.length === 0) return;
    datastore.change((edit) => {
      for (const [name, id = ''] of stranded) {
        const path = pathOf([...serverSteps(name), 'config', 'certificate-id']);
        edit.update(path, profiles.isFinalized(id) ? id : profiles.defaultId);
      }
    });
  }

  /** A server without a port, or with port 0, gets a free one. One whose port is taken shows as not enabled. */
  private reconcile(): void {
    const wanted = new Map(
      this.names()
        .filter((name) => this.setting(name, 'enable') !== false)
        .map((name) => [name, Number(this.setting(name, 'port') ?? 0)]),
    );
    for (const [name, { server, port }] of this.running) {
      if (wanted.get(name) === port) continue;
      server.port.close();
      this.running.delete(name);
    }
    for (const [name, port] of wanted) {
      if (this.host === undefined || this.running.has(name)) continue;
      const server = new GrpcServer(name, this.parts, this);
      this.running.set(name, { server, port });
      server.port.listen(this.host, port).catch(() => undefined);
    }
  }
}
