// The suite's only use of grpc-js's internals. Its public API tells neither a call's local port nor why TLS failed,
// and cannot break a connection. Credentials are handed the TCP socket, so these do the TLS themselves and keep it.
import { isIP, type Socket } from 'node:net';
import { checkServerIdentity, connect, createSecureContext, type TLSSocket } from 'node:tls';
import { CallCredentials, ChannelCredentials, type experimental } from '@grpc/grpc-js';
import { memoized } from '../../support/memo.js';
import { endsOf, type SocketEnds } from '../network.js';

export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
  serverName?: string;
  verify?: boolean;
}

/** What is known of the channel's latest TCP connection. */
export interface Link {
  socket: Socket;
  ends: SocketEnds;
  tls?: TLSSocket;
  isSecured: boolean;
  serverCertificate?: Buffer;
  error?: Error;
}

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((material: Pick<TlsSettings, 'ca' | 'cert' | 'key'>) => createSecureContext(material));

export class SocketCredentials extends ChannelCredentials {
  link: Link | undefined;

  constructor(
    private readonly host: string,
    private readonly tls: TlsSettings | false,
  ) {
    super();
  }

  _isSecure(): boolean {
    return this.tls !== false;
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

  private secure(socket: Socket): Promise<experimental.SecureConnectResult> {
    const link: Link = { socket, ends: endsOf(socket), isSecured: false };
    this.link = link;
    socket.on('error', (error) => (link.error ??= error));
    if (!this.tls) return Promise.resolve({ socket, secure: false });

    const { ca, cert, key, verify = true, serverName = this.host } = this.tls;
    return new Promise((resolve, reject) => {
      const tls = connect({
        socket,
        secureContext: contextFor({ ca, cert, key }),
        rejectUnauthorized: verify,
        ALPNProtocols: ['h2'],
        servername: isIP(serverName) ? undefined : serverName,
        checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
      });
      link.tls = tls;
      tls.on('error', (error: Error) => reject((link.error ??= error)));
      tls.once('close', () => reject(new Error('the connection closed during the TLS handshake')));
      tls.once('secureConnect', () => {
        link.isSecured = true;
        link.serverCertificate = tls.getPeerX509Certificate()?.raw;
        resolve({ socket: tls, secure: true });
      });
    });
  }
}
