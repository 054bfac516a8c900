// The suite's only use of grpc-js's internals. Its public API tells neither a call's local port nor why TLS failed,
// and cannot break a connection. Credentials are handed the TCP socket, so these do the TLS themselves and keep it.
import { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { CallCredentials, ChannelCredentials, type experimental } from '@grpc/grpc-js';
import { Http2SubchannelConnector } from '@grpc/grpc-js/build/src/transport.js';
import type { Address } from '../../support/address.js';
import { codeOf } from '../../support/errors.js';
import type { ClientContext } from '../common/context.js';
import { completeRoute, dial, endsOf, type SocketEnds } from '../common/network.js';
import { distrustOf, startTls, type TlsSettings } from '../common/tls.js';
import { TurnedAway } from '../limits/turnstile.js';

/** A server speaks first, unless it wants TLS. */
const GREETING_MS = 250;

// A reset that comes while grpc-js still connects would never reach the credentials, which could not try again.
const connector = Http2SubchannelConnector.prototype as unknown as {
  tcpConnect: (...args: unknown[]) => Promise<Socket>;
};
const { tcpConnect } = connector;
connector.tcpConnect = function (...args) {
  return tcpConnect.apply(this, args).catch((error: unknown) => {
    if (codeOf(error) !== 'ECONNRESET') throw error;
    return new Socket().destroy();
  });
};

/** What is known of the channel's latest TCP connection. */
export interface Link {
  socket: Socket;
  ends: SocketEnds;
  tls?: TLSSocket;
  isSecured: boolean;
  serverCertificate?: Buffer;
  error?: Error;
  /** Set if the server hung up before it had sent a byte. */
  turnedAway?: { error: TurnedAway; crowd: number };
}

export class SocketCredentials extends ChannelCredentials {
  link: Link | undefined;
  private isClosed = false;

  constructor(
    private readonly endpoint: Address & { tls: TlsSettings | false },
    private readonly context: ClientContext,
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

  /** No further connection is made. */
  close(): void {
    this.isClosed = true;
  }

  private async secure(first: Socket): Promise<experimental.SecureConnectResult> {
    const { endpoint, context } = this;
    await completeRoute(first, endpoint, context.route).catch((error: unknown) => {
      first.destroy();
      throw error;
    });
    const turnstile = context.restraint.turnstile('grpc', endpoint);
    const sockets = [first];
    const attempt = async (): Promise<Link> => {
      const socket = sockets.pop() ?? (await dial('gRPC', endpoint, context));
      if (this.isClosed) socket.destroy();
      return this.open(socket);
    };
    const { socket, tls } = await turnstile.pass(attempt, context).catch((error: unknown) => {
      if (error instanceof TurnedAway && this.link) this.link.turnedAway = { error, crowd: turnstile.crowd };
      throw error;
    });
    return { socket: tls ?? socket, secure: tls !== undefined };
  }

  private async open(socket: Socket): Promise<Link> {
    const link: Link = { socket, ends: endsOf(socket), isSecured: false };
    this.link = link;
    socket.on('error', (error) => (link.error ??= error));
    const { tls: settings } = this.endpoint;
    try {
      if (socket.destroyed) throw new Error('the connection was reset');
      await (settings ? this.startTls(link, settings) : greeting(socket));
      return link;
    } catch (error) {
      socket.destroy();
      if (this.isClosed || socket.bytesRead > 0) throw error;
      throw new TurnedAway('the device closed the connection before it had sent anything', 'hung-up');
    }
  }

  private startTls(link: Link, settings: TlsSettings): Promise<void> {
    const { endpoint, context } = this;
    const { socket } = link;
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
        resolve();
      });
    });
  }
}

/** Reads nothing, so that HTTP/2 finds all of it. */
function greeting(socket: Socket): Promise<void> {
  return new Promise((resolve, reject) => {
    function settle(isOpen: boolean): void {
      clearTimeout(timer);
      socket.off('readable', onNews).off('close', onNews);
      if (isOpen) resolve();
      else reject(new Error('the connection was closed'));
    }
    const onNews = (): void => settle(socket.bytesRead > 0);
    const timer = setTimeout(settle, GREETING_MS, true);
    socket.on('readable', onNews).on('close', onNews);
  });
}
