// The two framings of RFC 6242.
import { ConnectionError } from '../../support/errors.js';

const END_MARKER = ']]>]]>';
const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
const LONGEST_HEADER = 13;

export function framed(message: string, isChunked: boolean): string {
  return isChunked ? `\n#${Buffer.byteLength(message)}\n${message}\n##\n` : `${message}${END_MARKER}`;
}

/** Messages are taken one at a time, since the framing may change right behind the hello. */
export class Deframer {
  private buffer = Buffer.alloc(0);
  private chunks: Buffer[] = [];
  private chunkedBytes = 0;

  push(bytes: Buffer): void {
    if (this.chunkedBytes + this.buffer.length + bytes.length > MAX_MESSAGE_BYTES)
      throw new ConnectionError(`NETCONF: the device sent a message of more than ${MAX_MESSAGE_BYTES / 2 ** 20} MiB`);
    this.buffer = Buffer.concat([this.buffer, bytes]);
  }

  /** Undefined until a whole one is in. */
  next(isChunked: boolean): string | undefined {
    if (isChunked) return this.nextChunked();
    const end = this.buffer.indexOf(END_MARKER);
    if (end < 0) return undefined;
    const message = this.buffer.toString('utf8', 0, end);
    this.buffer = this.buffer.subarray(end + END_MARKER.length);
    return message;
  }

  private nextChunked(): string | undefined {
    for (;;) {
      // Some servers put a line break behind the marker of their hello.
      const start = this.buffer.toString('latin1', 0, LONGEST_HEADER + 2);
      const [header, size] = /^\s{0,2}\n#(#|[1-9]\d{0,9})\n/.exec(start) ?? [];
      if (!header) {
        if (/^(\s{0,3}|\s{0,2}\n#(#|\d{0,10}))$/.test(start)) return undefined;
        throw new ConnectionError('NETCONF: the device broke the chunked framing');
      }
      const end = header.length + (size === '#' ? 0 : Number(size));
      if (this.buffer.length < end) return undefined;
      this.chunks.push(Buffer.from(this.buffer.subarray(header.length, end)));
      this.chunkedBytes += end;
      this.buffer = this.buffer.subarray(end);
      if (size !== '#') continue;
      this.chunkedBytes = 0;
      return Buffer.concat(this.chunks.splice(0)).toString();
    }
  }
}
