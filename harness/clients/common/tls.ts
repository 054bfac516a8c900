import { constants, X509Certificate } from 'node:crypto';
import { isIP, type Socket } from 'node:net';
import {
  checkServerIdentity,
  connect,
  createSecureContext,
  type PeerCertificate,
  type SecureContextOptions,
  type TLSSocket,
} from 'node:tls';
import { codeOf } from '../../support/errors.js';
import { memoized } from '../../support/memo.js';
import { handshakeObjection, objectionTo, type Objection } from './tls-advice.js';

export interface TlsSettings {
  ca?: string;
  cert?: string;
  key?: string;
  serverName?: string;
  verify?: boolean;
  /** The SHA-256 digest of a certificate that is trusted as it is, in place of any CA. */
  fingerprint?: string;
  /** Allows old protocol versions, ciphers and keys. */
  legacy?: boolean;
  /** For gRPC: certificates, in DER, that are trusted as they are, beside those that verify. */
  alsoTrusts?: (der: Buffer) => boolean;
  /** For gRPC: like `alsoTrusts`, but nothing else is trusted. */
  onlyTrusts?: (der: Buffer) => boolean;
  /** For gRPC: offers to resume the session that is in it, and keeps the next one that a trusted server hands out. */
  sessions?: { latest?: Buffer };
}

const UNRECOGNIZED = 'its certificate is not one that the device is known to have, so nothing was sent';

/** Making one takes longer than a handshake. It keeps no sessions, so every connection still makes a full one. */
const contextFor = memoized((options: SecureContextOptions) => createSecureContext(options));

const LEGACY: SecureContextOptions = {
  minVersion: 'TLSv1',
  ciphers: 'DEFAULT:@SECLEVEL=0',
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

/** The handshake goes through with any certificate, so `distrustOf` has to follow before anything is sent. */
export function startTls(
  socket: Socket,
  host: string,
  { ca, cert, key, serverName = host, legacy, sessions }: TlsSettings,
  protocol: 'h2' | 'http/1.1',
  groups: readonly string[] = [],
): TLSSocket {
  const secured = connect({
    socket,
    secureContext: contextFor({ ca, cert, key, ecdhCurve: groups.join(':') || undefined, ...(legacy && LEGACY) }),
    session: sessions?.latest,
    rejectUnauthorized: false,
    ...(legacy && { minDHSize: 512 }),
    ALPNProtocols: [protocol],
    servername: isIP(serverName) ? undefined : serverName,
    checkServerIdentity: (_host, certificate) => checkServerIdentity(serverName, certificate),
  });
  // Node and grpc-js ask for it too, and Node for its issuers, which nobody reads. That is a fifth of a handshake's time.
  const describe = secured.getPeerCertificate.bind(secured);
  let peer: PeerCertificate | undefined;
  return Object.assign(secured, { getPeerCertificate: () => (peer ??= describe()) });
}

export class Distrust extends Error {
  constructor(
    /** Gives the cause and the cure, for settings at this key of the testbed. */
    readonly objection: (key: string) => Objection,
  ) {
    super('the certificate is not trusted');
  }
}

export function distrustOf(
  socket: TLSSocket,
  der: Buffer,
  { verify = true, fingerprint, alsoTrusts, onlyTrusts }: TlsSettings,
): Distrust | undefined {
  // A resumed session shows no certificate. Only the server that was trusted before can resume it.
  if (socket.isSessionReused()) return undefined;
  if (onlyTrusts) return onlyTrusts(der) ? undefined : new Distrust(() => ({ cause: UNRECOGNIZED, advice: '' }));
  if (alsoTrusts?.(der)) return undefined;
  if (fingerprint !== undefined) return distrustOfPinned(der, fingerprint);
  const code = String(socket.authorizationError);
  return !verify || socket.authorized ? undefined : new Distrust((key) => objectionTo(der, code, key));
}

function distrustOfPinned(der: Buffer, pinned: string): Distrust | undefined {
  const { fingerprint256: found } = new X509Certificate(der);
  const digitsOf = (text: string): string => text.replaceAll(':', '').toUpperCase();
  if (digitsOf(found) === digitsOf(pinned)) return undefined;
  return new Distrust((key) => ({
    cause: `the device's certificate (${found}) is not the pinned one`,
    advice: `If it is the device's, correct ${key}.fingerprint`,
  }));
}

/** Undefined unless TLS itself is the cause. */
export function tlsObjection(error: unknown, key: string): Objection | undefined {
  if (error instanceof Distrust) return error.objection(key);
  const code = codeOf(error) ?? '';
  return /^ERR_(SSL_|TLS_DH)/.test(code) ? handshakeObjection(code, key) : undefined;
}
