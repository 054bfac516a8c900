import type { Socket } from 'node:net';
import { createServer, type Server as TlsServer, type TLSSocket } from 'node:tls';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { state, type StateLeaf } from '../datastore/datastore.js';
import type { TlsIdentity } from '../pki/factory-certificates.js';
import type { Chassis } from '../system/chassis.js';
import { endsOf, Port } from '../system/port.js';
import type { GrpcConnection } from './call.js';
import type { Dispatcher } from './dispatcher.js';

const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;

/** One gRPC server. It ends TLS itself and hands grpc-js the open socket, so it knows both ends of each connection. */
export class GrpcServer {
  readonly port: Port;
  private readonly connections = new Map<string, GrpcConnection>();
  private tls: TlsServer | undefined;

  constructor(
    readonly name: string,
    chassis: Chassis,
    private readonly dispatcher: Dispatcher,
  ) {
    this.port = new Port(chassis, (socket) => this.tls?.emit('connection', socket));
  }

  /** Clients may present a certificate issued by `clientCa`. */
  start(identity: TlsIdentity, clientCa: string): void {
    const grpc = new Server({ 'grpc.max_receive_message_length': MAX_MESSAGE_BYTES, 'grpc.enable_channelz': 0 });
    this.dispatcher.register(grpc, (peer) => this.connections.get(peer));
    const injector = grpc.createConnectionInjector(ServerCredentials.createInsecure());

    const options = { ...identity, ca: clientCa, requestCert: true, rejectUnauthorized: false, ALPNProtocols: ['h2'] };
    this.tls = createServer(options, (socket) => {
      socket.on('error', () => socket.destroy());
      if (!this.admits(socket)) {
        socket.destroy();
        return;
      }
      this.track(socket);
      injector.injectConnection(socket);
    });
    this.tls.on('tlsClientError', (_error, socket: Socket) => socket.destroy());
  }

  /** A client certificate is optional, but one that is sent has to verify. */
  admits(socket: TLSSocket): boolean {
    return socket.authorized || socket.getPeerX509Certificate() === undefined;
  }

  telemetry(): StateLeaf[] {
    return state(['system', 'grpc-servers', ['grpc-server', { name: this.name }], 'state'], {
      name: this.name,
      enable: true,
      port: BigInt(this.port.number),
      'transport-security': true,
    });
  }

  private track(socket: TLSSocket): void {
    const ends = endsOf(socket);
    const peer = `${ends.remoteAddress}:${ends.remotePort}`;
    const closed = new AbortController();
    this.connections.set(peer, { ends, server: this.name, certificate: namesOf(socket), closed: closed.signal });
    socket.once('close', () => {
      this.connections.delete(peer);
      closed.abort();
    });
  }
}

function namesOf(socket: TLSSocket): GrpcConnection['certificate'] {
  const certificate = socket.authorized ? socket.getPeerX509Certificate() : undefined;
  if (!certificate) return undefined;
  const names = certificate.subjectAltName?.split(', ') ?? [];
  return {
    commonName: /^CN=(.*)$/m.exec(certificate.subject)?.[1] ?? '',
    uris: names.filter((name) => name.startsWith('URI:')).map((name) => name.slice('URI:'.length)),
  };
}
