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
  /** For gRPC: like `alsoTrusts`, but nothing else is trusted. */
  onlyTrusts?: (der: Buffer) => boolean;
}

export const UNRECOGNIZED = 'its certificate is not one that the device is known to have, so nothing was sent';

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((material: Pick<TlsSettings, 'ca' | 'cert' | 'key'>) => createSecureContext(material));

export function startTls(
  socket: Socket,
  host: string,
  { ca, cert, key, verify = true, serverName = host, alsoTrusts, onlyTrusts }: TlsSettings,
  protocol: 'h2' | 'http/1.1',
): TLSSocket {
  return connect({
    socket,
    secureContext: contextFor({ ca, cert, key }),
    rejectUnauthorized: verify && !alsoTrusts && !onlyTrusts,
    ALPNProtocols: [protocol],
    servername: isIP(serverName) ? undefined : serverName,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
  });
}

/** After the handshake, and before anything is sent. */
export function distrustOf(
  socket: TLSSocket,
  { verify = true, alsoTrusts, onlyTrusts }: TlsSettings,
): Error | undefined {
  const der = socket.getPeerCertificate().raw;
  if (onlyTrusts) return onlyTrusts(der) ? undefined : new Error(UNRECOGNIZED);
  if (!verify || socket.authorized || alsoTrusts?.(der)) return undefined;
  const code = String(socket.authorizationError);
  return Object.assign(new Error(code), { code });
}
