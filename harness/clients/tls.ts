import { isIP, type Socket } from 'node:net';
import { checkServerIdentity, connect, createSecureContext, type SecureContextOptions, type TLSSocket } from 'node:tls';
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
  /** For gRPC: offers to resume the session that is in it, and keeps the next one that a trusted server hands out. */
  sessions?: { latest?: Buffer };
}

export const UNRECOGNIZED = 'its certificate is not one that the device is known to have, so nothing was sent';

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((options: SecureContextOptions) => createSecureContext(options));

export function startTls(
  socket: Socket,
  host: string,
  { ca, cert, key, verify = true, serverName = host, alsoTrusts, onlyTrusts, sessions }: TlsSettings,
  protocol: 'h2' | 'http/1.1',
  groups: readonly string[] = [],
): TLSSocket {
  return connect({
    socket,
    secureContext: contextFor({ ca, cert, key, ecdhCurve: groups.join(':') || undefined }),
    session: sessions?.latest,
    rejectUnauthorized: verify && !alsoTrusts && !onlyTrusts,
    ALPNProtocols: [protocol],
    servername: isIP(serverName) ? undefined : serverName,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
  });
}

/** After the handshake, and before anything is sent. */
export function distrustOf(
  socket: TLSSocket,
  der: Buffer,
  { verify = true, alsoTrusts, onlyTrusts }: TlsSettings,
): Error | undefined {
  // A resumed session shows no certificate. Only the server that was trusted before can resume it.
  if (socket.isSessionReused()) return undefined;
  if (onlyTrusts) return onlyTrusts(der) ? undefined : new Error(UNRECOGNIZED);
  if (!verify || socket.authorized || alsoTrusts?.(der)) return undefined;
  const code = String(socket.authorizationError);
  return Object.assign(new Error(code), { code });
}
