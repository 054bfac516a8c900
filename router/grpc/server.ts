import type { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { createServer, type Server as TlsServer, type TlsOptions, type TLSSocket } from 'node:tls';
import { Server, ServerCredentials, type ConnectionInjector } from '@grpc/grpc-js';
import type { Accountant } from '../acctz/accountant.js';
import type { SslProfile } from '../certz/profiles.js';
import { clientChainOf } from '../certz/tls.js';
import { familyOf, type GrpcConnection } from '../rpc/call.js';
import { AccessCounters } from '../system/access-counters.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { endsOf, Port } from '../system/port.js';
import type { Dispatcher } from './dispatcher.js';
import { registerReflection } from './reflection.js';
import { keepRepeatedHeaders } from './repeated-headers.js';

const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;

/** What a server asks about its configuration, and about each new connection. */
export interface ServerPolicy {
  offers(server: string, service: string): boolean;
  profileOf(server: string): SslProfile;
  optionsOf(profile: SslProfile): TlsOptions;
  admits(server: string, socket: TLSSocket, chain: readonly X509Certificate[], profile: SslProfile): Promise<boolean>;
}

/**
 * One gRPC server. It ends TLS itself and hands grpc-js the open socket. So it knows both ends of each connection,
 * and a new certificate leaves open connections alone.
 */
export class GrpcServer {
  readonly port: Port;
  readonly counters: AccessCounters;
  private readonly connections = new Map<string, GrpcConnection>();
  private readonly listeners = new WeakMap<SslProfile, TlsServer>();
  private readonly injector: ConnectionInjector;
  private readonly accountant: Accountant;

  constructor(
    readonly name: string,
    {
      chassis,
      clock,
      dispatcher,
      accountant,
    }: { chassis: Chassis; clock: Clock; dispatcher: Dispatcher; accountant: Accountant },
    private readonly policy: ServerPolicy,
  ) {
    this.accountant = accountant;
    this.port = new Port(chassis, (socket) => this.listenerFor(policy.profileOf(name)).emit('connection', socket));
    this.counters = new AccessCounters(clock, 'connection');
    const grpc = new Server({ 'grpc.max_receive_message_length': MAX_MESSAGE_BYTES, 'grpc.enable_channelz': 0 });
    keepRepeatedHeaders(grpc);
    dispatcher.register(grpc, (peer) => this.connections.get(peer));
    registerReflection(grpc, () =>
      [...dispatcher.services.keys()].filter((service) => policy.offers(name, familyOf(service))),
    );
    this.injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());
  }

  private listenerFor(profile: SslProfile): TlsServer {
    const known = this.listeners.get(profile);
    if (known) return known;
    const listener = createServer(this.policy.optionsOf(profile), (socket) => void this.receive(socket, profile));
    listener.on('tlsClientError', (_error, socket: Socket) => {
      this.counters.count(false);
      socket.destroy();
    });
    this.listeners.set(profile, listener);
    return listener;
  }

  private async receive(socket: TLSSocket, profile: SslProfile): Promise<void> {
    socket.on('error', () => socket.destroy());
    const chain = clientChainOf(socket);
    const isAdmitted = await this.policy.admits(this.name, socket, chain, profile).catch(() => false);
    this.counters.count(isAdmitted);
    if (!isAdmitted && chain[0] && !socket.destroyed)
      this.accountant.refusedConnection(endsOf(socket), namesOf(chain[0]));
    if (!isAdmitted || socket.destroyed) return void socket.destroy();

    const ends = endsOf(socket);
    const peer = `${ends.remoteAddress}:${ends.remotePort}`;
    const closed = new AbortController();
    this.connections.set(peer, {
      ends,
      server: this.name,
      certificate: chain[0] && namesOf(chain[0]),
      closed: closed.signal,
    });
    socket.once('close', () => {
      this.connections.delete(peer);
      closed.abort();
    });
    this.injector.injectConnection(socket);
  }
}

function namesOf(certificate: X509Certificate): GrpcConnection['certificate'] {
  // Node quotes a name that holds a comma, as JSON.
  const names = [...(certificate.subjectAltName ?? '').matchAll(/([\w ]+):("(?:\\.|[^"\\])*"|[^,]*)(?:, |$)/g)];
  const ofType = (wanted: string): string[] =>
    names
      .filter(([, type]) => type === wanted)
      .map(([, , name = '']) => (name.startsWith('"') ? (JSON.parse(name) as string) : name));
  // An empty subject is undefined, whatever the types say.
  const subject = (certificate.subject as string | undefined) ?? '';
  return {
    commonName: /^CN=(.*)$/m.exec(subject)?.[1] ?? '',
    subject: subject.split('\n').reverse().join(','),
    uris: ofType('URI'),
    dnsNames: ofType('DNS'),
  };
}
