// The opening of an SSH connection, which is in the clear (RFC 4253). ssh2 shows only what was agreed, not what was offered.
import { createECDH, getDiffieHellman, randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { mpint, readStrings, strings, uint32 } from '../../pki/ssh-wire.js';
import { ConnectionError } from '../../support/errors.js';
import { inSeconds } from '../../support/time.js';
import { Deadline, Doorbell } from '../../support/waiting.js';
import type { ClientContext } from '../context.js';
import { addressText, dial, type Address } from '../network.js';

const MESSAGES = { disconnect: 1, ignore: 2, debug: 4, kexinit: 20, kexStart: 30, kexReply: 31 };
const MAX_BYTES = 256 * 1024;
const CURVES: Record<string, string | undefined> = {
  nistp256: 'prime256v1',
  nistp384: 'secp384r1',
  nistp521: 'secp521r1',
};

export interface Offer {
  keyExchange: string[];
  hostKey: string[];
  /** Client to server, then server to client. */
  encryption: [string[], string[]];
  mac: [string[], string[]];
}

/** No login is made. */
export async function readOffer(address: Address, context: ClientContext): Promise<Offer> {
  const opening = await Opening.begin(address, context);
  return opening.offer().finally(() => opening.close());
}

/** Offers one cipher, and whatever else the server does. Undefined if the suite cannot start any of its key exchanges. */
export async function tryCipher(
  address: Address,
  cipher: string,
  context: ClientContext,
): Promise<'goes on' | 'ends' | 'stalls' | undefined> {
  const opening = await Opening.begin(address, context);
  try {
    const offer = await opening.offer();
    const method = offer.keyExchange.find((name) => publicValueFor(name));
    if (!method) return undefined;
    opening.send(kexinitOf({ ...offer, keyExchange: [method], encryption: [[cipher], [cipher]] }));
    opening.send(Buffer.concat([Buffer.of(MESSAGES.kexStart), strings(publicValueFor(method)?.() ?? '')]));
    const next = await opening.next(new Deadline(context.deadlines.connect));
    return next === 'silence' ? 'stalls' : next?.[0] === MESSAGES.kexReply ? 'goes on' : 'ends';
  } finally {
    opening.close();
  }
}

function publicValueFor(method: string): (() => Buffer) | undefined {
  const curve = CURVES[method.replace('ecdh-sha2-', '')];
  const group = /^diffie-hellman-group(14|16|18)-/.exec(method)?.[1];
  if (method.startsWith('curve25519-sha256')) return () => randomBytes(32);
  if (curve) return () => createECDH(curve).generateKeys();
  return group ? () => mpint(getDiffieHellman(`modp${group}`).generateKeys()) : undefined;
}

function kexinitOf({ keyExchange, hostKey, encryption, mac }: Offer): Buffer {
  const lists = [keyExchange, hostKey, ...encryption, ...mac, ['none'], ['none'], [], []];
  return Buffer.concat([
    Buffer.of(MESSAGES.kexinit),
    randomBytes(16),
    strings(...lists.map((names) => names.join())),
    Buffer.alloc(5),
  ]);
}

class Opening {
  private received = Buffer.alloc(0);
  private isIdentified = false;
  private readonly bell = new Doorbell();

  static async begin(address: Address, context: ClientContext): Promise<Opening> {
    return new Opening(await dial('SSH', address, context), `SSH to ${addressText(address)}`, context);
  }

  private constructor(
    private readonly socket: Socket,
    private readonly label: string,
    private readonly context: ClientContext,
  ) {
    socket.on('close', this.bell.ring).on('data', (bytes: Buffer) => {
      if (socket.bytesRead > MAX_BYTES) socket.destroy();
      this.received = Buffer.concat([this.received, bytes]);
      this.bell.ring();
    });
    socket.write('SSH-2.0-gnsi_conformance\r\n');
  }

  async offer(): Promise<Offer> {
    const { connect } = this.context.deadlines;
    let payload = await this.next(new Deadline(connect / 2));
    if (payload === 'silence') {
      // A server may wait for the client to go first.
      this.send(
        kexinitOf({
          keyExchange: ['curve25519-sha256'],
          hostKey: ['ssh-ed25519'],
          encryption: [['aes128-ctr'], ['aes128-ctr']],
          mac: [['hmac-sha2-256'], ['hmac-sha2-256']],
        }),
      );
      payload = await this.next(new Deadline(connect / 2));
    }
    if (payload === 'silence')
      throw new ConnectionError(`${this.label}: timed out: no KEXINIT within ${inSeconds(connect)}`);
    if (payload?.[0] !== MESSAGES.kexinit) throw new ConnectionError(`${this.label}: the device sent no KEXINIT`);
    const offer = this.parse(payload);
    this.context.exchange.note('received', this.label, () => `KEXINIT ${JSON.stringify(offer)}`);
    return offer;
  }

  send(payload: Buffer): void {
    const padding = 4 + ((8 - ((payload.length + 9) % 8)) % 8);
    if (this.socket.writable)
      this.socket.write(
        Buffer.concat([uint32(payload.length + padding + 1), Buffer.of(padding), payload, Buffer.alloc(padding)]),
      );
  }

  /** The next payload that matters, or undefined once the connection has ended. */
  async next(deadline: Deadline): Promise<Buffer | 'silence' | undefined> {
    for (;;) {
      this.context.signal.throwIfAborted();
      const payload = this.takePayload();
      if (payload && payload[0] !== MESSAGES.ignore && payload[0] !== MESSAGES.debug) return payload;
      if (payload) continue;
      if (this.socket.destroyed) return undefined;
      if (deadline.hasPassed) return 'silence';
      await this.bell.wait(deadline);
    }
  }

  close(): void {
    this.socket.destroy();
  }

  private takePayload(): Buffer | undefined {
    if (!this.isIdentified) {
      const line = /(?:^|\n)SSH-[^\n]*\n/.exec(this.received.toString('latin1'));
      if (!line) return undefined;
      this.received = this.received.subarray(line.index + line[0].length);
      this.isIdentified = true;
    }
    const end = this.received.length < 5 ? Infinity : 4 + this.received.readUInt32BE();
    if (this.received.length < end) return undefined;
    const payload = this.received.subarray(5, Math.max(5, end - (this.received[4] ?? 0)));
    this.received = this.received.subarray(end);
    return payload;
  }

  private parse(payload: Buffer): Offer {
    try {
      const lists = readStrings(payload.subarray(17), 10).parts.map((part) =>
        part.toString().split(',').filter(Boolean),
      );
      const list = (index: number): string[] => lists[index] ?? [];
      return { keyExchange: list(0), hostKey: list(1), encryption: [list(2), list(3)], mac: [list(4), list(5)] };
    } catch {
      throw new ConnectionError(`${this.label}: the KEXINIT cannot be read`);
    }
  }
}
