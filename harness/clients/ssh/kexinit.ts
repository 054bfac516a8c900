// Connections that go no further than the start of the key exchange, to see which algorithms a server offers and takes.
import { createECDH, getDiffieHellman, randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { mpint, strings, uint32 } from '../../pki/ssh-wire.js';
import { addressText, type Address } from '../../support/address.js';
import { ConnectionError } from '../../support/errors.js';
import { inSeconds } from '../../support/time.js';
import { Deadline, Doorbell } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { connectSsh, hangUpOf } from './connecting.js';
import { MAX_OPENING_BYTES, MESSAGES, offerIn, OpeningReader, type Offer } from './opening.js';

const CURVES: Record<string, string | undefined> = {
  nistp256: 'prime256v1',
  nistp384: 'secp384r1',
  nistp521: 'secp521r1',
};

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
  private readonly reader = new OpeningReader();
  private readonly bell = new Doorbell();

  /** Resolves once the server has said anything. */
  static begin(address: Address, context: ClientContext): Promise<Opening> {
    return connectSsh(address, context, async (socket) => {
      const opening = new Opening(socket, `SSH to ${addressText(address)}`, context);
      const deadline = new Deadline(context.deadlines.connect / 2);
      while (opening.reader.identification === undefined && !socket.destroyed && !deadline.hasPassed)
        await opening.bell.wait(deadline);
      if (opening.reader.identification === undefined && socket.destroyed)
        throw hangUpOf(opening.label, opening.reader);
      context.restraint.noteFailure('ssh', address, 'no login');
      return opening;
    });
  }

  private constructor(
    readonly socket: Socket,
    private readonly label: string,
    private readonly context: ClientContext,
  ) {
    socket.on('close', this.bell.ring).on('data', (bytes: Buffer) => {
      if (socket.bytesRead > MAX_OPENING_BYTES) socket.destroy();
      this.reader.push(bytes);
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
    const offer = offerIn(payload);
    if (!offer) throw new ConnectionError(`${this.label}: the KEXINIT cannot be read`);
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
      const payload = this.reader.takePayload();
      if (payload) return payload;
      if (this.socket.destroyed) return undefined;
      if (deadline.hasPassed) return 'silence';
      await this.bell.wait(deadline);
    }
  }

  close(): void {
    this.socket.destroy();
  }
}
