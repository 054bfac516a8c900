// The suite's only use of grpc-js's internals. Its public API tells neither a call's local port nor why TLS failed,
// and cannot break a connection. Credentials are handed the TCP socket, so these do the TLS themselves and keep it.
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { CallCredentials, ChannelCredentials, type experimental } from '@grpc/grpc-js';
import type { ClientContext } from '../context.js';
import { completeRoute, endsOf, type Address, type SocketEnds } from '../network.js';
import { distrustOf, startTls, type TlsSettings } from '../tls.js';

/** What is known of the channel's latest TCP connection. */
export interface Link {
  socket: Socket;
  ends: SocketEnds;
  tls?: TLSSocket;
  isSecured: boolean;
  serverCertificate?: Buffer;
  error?: Error;
}

export class SocketCredentials extends ChannelCredentials {
  link: Link | undefined;

  constructor(
    private readonly endpoint: Address & { tls: TlsSettings | false },
    private readonly context: Pick<ClientContext, 'route' | 'profile'>,
  ) {
    super();
  }

  _isSecure(): boolean {
    return this.endpoint.tls !== false;
  }

  _equals(other: ChannelCredentials): boolean {
    return other === this;
  }

  _createSecureConnector(): experimental.SecureConnector {
    return {
      connect: (socket) => this.secure(socket),
      waitForReady: () => Promise.resolve(),
      getCallCredentials: () => CallCredentials.createEmpty(),
      destroy: () => undefined,
    };
  }

  private async secure(socket: Socket): Promise<experimental.SecureConnectResult> {
    const { endpoint, context } = this;
    await completeRoute(socket, endpoint, context.route).catch((error: unknown) => {
      socket.destroy();
      throw error;
    });
    const link: Link = { socket, ends: endsOf(socket), isSecured: false };
    this.link = link;
    socket.on('error', (error) => (link.error ??= error));
    const { tls: settings } = endpoint;
    if (!settings) return { socket, secure: false };

    const tls = startTls(socket, endpoint.host, settings, 'h2', context.profile.tlsGroups);
    return new Promise((resolve, reject) => {
      link.tls = tls;
      tls.on('error', (error: Error) => reject((link.error ??= error)));
      tls.once('close', () => reject(new Error('the connection closed during the TLS handshake')));
      tls.once('secureConnect', () => {
        link.isSecured = true;
        link.serverCertificate = tls.getPeerCertificate().raw;
        const distrust = distrustOf(tls, link.serverCertificate, settings);
        if (distrust) return void tls.destroy(distrust);
        const { sessions } = settings;
        if (sessions) tls.on('session', (session) => (sessions.latest = session));
        resolve({ socket: tls, secure: true });
      });
    });
  }
}
