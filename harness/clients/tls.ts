import { isIP, type Socket } from 'node:net';
import { checkServerIdentity, connect, createSecureContext, type TLSSocket } from 'node:tls';
import { memoized } from '../support/memo.js';

export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
  serverName?: string;
  verify?: boolean;
}

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((material: Pick<TlsSettings, 'ca' | 'cert' | 'key'>) => createSecureContext(material));

export function startTls(
  socket: Socket,
  host: string,
  { ca, cert, key, verify = true, serverName = host }: TlsSettings,
  protocol: 'h2' | 'http/1.1',
): TLSSocket {
  return connect({
    socket,
    secureContext: contextFor({ ca, cert, key }),
    rejectUnauthorized: verify,
    ALPNProtocols: [protocol],
    servername: isIP(serverName) ? undefined : serverName,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
  });
}
