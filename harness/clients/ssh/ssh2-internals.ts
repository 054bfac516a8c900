// The suite's only use of ssh2's internals, which it needs because ssh2 knows no certificates and makes no request
// by itself. Each function acts on one client, after connect(). Tested against OpenSSH in tests/interop.
import type { Client, ClientChannel } from 'ssh2';
import kexModule from 'ssh2/lib/protocol/kex.js';
import utilsModule from 'ssh2/lib/protocol/utils.js';
import { CERTIFICATE_SUFFIX, certifiedKey } from '../../pki/ssh-certificates.js';
import type { SshKeyPair } from '../../pki/ssh-keys.js';
import { algorithmOf, strings } from '../../pki/ssh-wire.js';

type NameList = { array: string[] };
type Direction = Record<'cipher' | 'mac' | 'compress' | 'lang', NameList>;

interface KeyExchange {
  sessionID: Buffer;
  negotiated: { serverHostKey: string };
  _hostKey: Buffer | undefined;
  finish(...args: unknown[]): unknown;
}

interface Protocol {
  _offer: { lists: { kex: NameList; cs: Direction; sc: Direction } };
  _kex: KeyExchange;
  _authsQueue: string[];
  _packetRW: { write: { allocStart: number; alloc(size: number): Buffer; finalize(packet: Buffer): Buffer } };
  authPK(username: string, key: unknown, algorithm?: string, sign?: unknown): void;
  session(channel: number, window: number, maxPacket: number): void;
  pty(channel: number, ...settings: unknown[]): void;
  x11Forward(channel: number, display: object, wantsReply: boolean): void;
  openssh_agentForward(channel: number, wantsReply: boolean): void;
}

type SessionChannel = ClientChannel & { outgoing: { id: number }; _callbacks: ((hasFailed: unknown) => void)[] };

const { KexInit } = kexModule as { KexInit: new (lists: object) => Protocol['_offer'] };
const { sendPacket } = utilsModule as { sendPacket: (protocol: Protocol, packet: Buffer) => void };

const USERAUTH_REQUEST = 50;
const CHANNEL_BYTES = 32_768;

function protocolOf(client: Client): Protocol {
  return (client as unknown as { _protocol: Protocol })._protocol;
}

/**
 * Makes a publickey attempt signed from the start, with the certificate if there is one.
 * An unsigned query would submit no credential, and a device need not count or record it.
 */
export function signKeyAttempts(
  client: Client,
  { key, certificate, signer = key }: { key: SshKeyPair; certificate?: Buffer; signer?: Pick<SshKeyPair, 'sign'> },
): void {
  const protocol = protocolOf(client);
  protocol.authPK = (username, _key, algorithm = algorithmOf(key.blob)) => {
    const request = Buffer.concat([
      Buffer.of(USERAUTH_REQUEST),
      strings(username, 'ssh-connection', 'publickey'),
      Buffer.of(1),
      certificate ? strings(algorithm + CERTIFICATE_SUFFIX, certificate) : strings(algorithm, key.blob),
    ]);
    // The signature is labelled with the plain algorithm, even beside a certificate.
    const signature = signer.sign(Buffer.concat([strings(protocol._kex.sessionID), request]), algorithm);
    const payload = Buffer.concat([request, strings(signature)]);
    const writer = protocol._packetRW.write;
    const packet = writer.alloc(payload.length);
    packet.set(payload, writer.allocStart);
    protocol._authsQueue.push('publickey');
    sendPacket(protocol, writer.finalize(packet));
  };
}

/** Makes a publickey attempt stop at the unsigned query. */
export function askAboutKey(client: Client, key: SshKeyPair, onAcceptable: () => void): void {
  const protocol = protocolOf(client);
  const ask = protocol.authPK.bind(protocol);
  protocol.authPK = (username, _key, algorithm, sign) => (sign ? onAcceptable() : ask(username, key.line, algorithm));
}

export type SessionRequest = 'pty' | 'agent forwarding' | 'X11 forwarding';

/** Makes one request on a new session channel, and closes that with nothing started. */
export function requestOnSession(
  client: Client,
  request: SessionRequest,
): Promise<'granted' | 'refused' | 'no channel'> {
  const protocol = protocolOf(client);
  return new Promise((resolve) => {
    const onOpen = (error: Error | undefined, channel: SessionChannel): void => {
      if (error) return resolve('no channel');
      channel.on('error', () => undefined).resume();
      channel._callbacks.push((hasFailed) => {
        channel.close();
        resolve(hasFailed ? 'refused' : 'granted');
      });
      const { id } = channel.outgoing;
      if (request === 'pty') protocol.pty(id, 40, 200, 0, 0, 'xterm', null, true);
      else if (request === 'agent forwarding') protocol.openssh_agentForward(id, true);
      else protocol.x11Forward(id, { protocol: 'MIT-MAGIC-COOKIE-1', cookie: '0'.repeat(32), screen: 0 }, true);
    };
    const channels = (client as unknown as { _chanMgr: { add(opening: object): number } })._chanMgr;
    protocol.session(channels.add(Object.assign(onOpen, { type: 'session' })), CHANNEL_BYTES, CHANNEL_BYTES);
  });
}

/** Offers exactly these host key algorithms, those of certificates included. `hostVerifier` then gets the certificate. */
export function offerHostKeyAlgorithms(client: Client, algorithms: readonly string[]): void {
  const protocol = protocolOf(client);
  const { kex, cs, sc } = protocol._offer.lists;
  const names = ({ cipher, mac, compress, lang }: Direction): object => ({
    cipher: cipher.array,
    mac: mac.array,
    compress: compress.array,
    lang: lang.array,
  });
  protocol._offer = new KexInit({ kex: kex.array, serverHostKey: algorithms, cs: names(cs), sc: names(sc) });

  let current: KeyExchange | undefined;
  Object.defineProperty(protocol, '_kex', {
    get: () => current,
    set(exchange: KeyExchange | undefined) {
      current = exchange;
      if (exchange?.negotiated.serverHostKey.endsWith(CERTIFICATE_SUFFIX)) expectCertificate(exchange);
    },
  });
}

function expectCertificate(exchange: KeyExchange): void {
  const plain = exchange.negotiated.serverHostKey.replace(CERTIFICATE_SUFFIX, '');
  // ssh2 compares this name with the one inside the blob, where RSA has no hash.
  if (plain.startsWith('rsa-')) exchange.negotiated.serverHostKey = `ssh-rsa${CERTIFICATE_SUFFIX}`;
  const finish = exchange.finish.bind(exchange);
  exchange.finish = (...args) => {
    exchange.finish = finish;
    exchange.negotiated.serverHostKey = plain;
    // finish() first hashes the host key, which must be the certificate, then verifies with it, which needs the plain key.
    const certificate = exchange._hostKey ?? Buffer.alloc(0);
    const key = certifiedKey(certificate);
    let reads = 0;
    Object.defineProperty(exchange, '_hostKey', {
      get: () => (reads++ === 0 ? certificate : key),
      set: () => undefined,
    });
    return finish(...args);
  };
}
