import { isIP, type Socket } from 'node:net';
import { checkServerIdentity, connect, createSecureContext, type TLSSocket } from 'node:tls';
import { memoized } from '../support/memo.js';

export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
  serverName?: string;
  verify?: boolean;
  /** For gRPC: certificates, in DER, that are trusted as they are, beside those that verify. */
  alsoTrusts?: (der: Buffer) => boolean;
}

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((material: Pick<TlsSettings, 'ca' | 'cert' | 'key'>) => createSecureContext(material));

export function startTls(
  socket: Socket,
  host: string,
  { ca, cert, key, verify = true, serverName = host, alsoTrusts }: TlsSettings,
  protocol: 'h2' | 'http/1.1',
): TLSSocket {
  return connect({
    socket,
    secureContext: contextFor({ ca, cert, key }),
    rejectUnauthorized: verify && !alsoTrusts,
    ALPNProtocols: [protocol],
    servername: isIP(serverName) ? undefined : serverName,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
  });
}

/** After the handshake, and before anything is sent. */
export function distrustOf(socket: TLSSocket, { verify = true, alsoTrusts }: TlsSettings): Error | undefined {
  if (!verify || socket.authorized || alsoTrusts?.(socket.getPeerCertificate().raw)) return undefined;
  const code = String(socket.authorizationError);
  return Object.assign(new Error(code), { code });
}
