import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';

const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
/** Echo and suppress-go-ahead: with these two the server behaves like a serial line. */
const WELCOME_OPTIONS = [1, 3];

/** Separates Telnet negotiation (RFC 854) from data. A raw TCP port sends none, so it passes through unchanged. */
export class TelnetDecoder {
  private state: 'data' | 'command' | 'option' | 'sub' | 'sub-command' = 'data';
  private verb = 0;
  private readonly answered = new Set<number>();

  decode(chunk: Uint8Array): { data: Buffer; replies: Buffer } {
    const data: number[] = [];
    const replies: number[] = [];
    for (const byte of chunk) {
      const { state } = this;
      if (state === 'data') {
        if (byte === IAC) this.state = 'command';
        else data.push(byte);
      } else if (state === 'command') {
        if (byte === IAC) data.push(byte);
        this.verb = byte;
        this.state = byte === SB ? 'sub' : byte >= WILL && byte <= DONT ? 'option' : 'data';
      } else if (state === 'option') {
        replies.push(...this.replyTo(byte));
        this.state = 'data';
      } else if (state === 'sub') {
        if (byte === IAC) this.state = 'sub-command';
      } else this.state = byte === SE ? 'data' : 'sub';
    }
    return { data: Buffer.from(data), replies: Buffer.from(replies) };
  }

  /** Each request is answered once, or the two sides could acknowledge each other for ever. */
  private replyTo(option: number): number[] {
    const request = this.verb * 256 + option;
    if ((this.verb !== WILL && this.verb !== DO) || this.answered.has(request)) return [];
    this.answered.add(request);
    return [IAC, this.verb === DO ? WONT : WELCOME_OPTIONS.includes(option) ? DO : DONT, option];
  }
}

export function withoutTelnet(socket: Socket): Duplex {
  const decoder = new TelnetDecoder();
  const stream = new Duplex({
    read: () => socket.resume(),
    write: (chunk: Buffer, _encoding, done) => socket.write(chunk, done),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.on('data', (chunk) => {
    const { data, replies } = decoder.decode(chunk);
    if (replies.length > 0) socket.write(replies);
    if (data.length > 0 && !stream.push(data)) socket.pause();
  });
  socket.once('close', () => stream.destroy());
  return stream;
}
