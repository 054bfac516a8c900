// RFC 6242.
const END = ']]>]]>';
const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

export class Framing {
  isChunked = false;
  /** In latin1, which has one character for each byte. */
  private pending = '';
  private message = '';

  frame(text: string): string {
    return this.isChunked ? `\n#${Buffer.byteLength(text)}\n${text}\n##\n` : text + END;
  }

  /** Throws if the framing is broken, or a message too large. */
  async *messages(stream: AsyncIterable<Buffer>): AsyncGenerator<string> {
    for await (const bytes of stream) {
      this.pending += bytes.toString('latin1');
      if (this.pending.length + this.message.length > MAX_MESSAGE_BYTES) throw new Error('the message is too large');
      for (let next = this.next(); next !== undefined; next = this.next()) yield Buffer.from(next, 'latin1').toString();
    }
  }

  private next(): string | undefined {
    if (!this.isChunked) {
      const end = this.pending.indexOf(END);
      return end < 0 ? undefined : this.take(end + END.length).slice(0, end);
    }
    for (;;) {
      const [header, size] = /^\n#(#|[1-9]\d{0,9})\n/.exec(this.pending.slice(0, 16)) ?? [];
      if (!header && !/^(\n(#(#|\d{0,10}))?)?$/.test(this.pending.slice(0, 16)))
        throw new Error('the framing is broken');
      if (!header || this.pending.length < header.length + (Number(size) || 0)) return undefined;
      this.take(header.length);
      if (size !== '#') this.message += this.take(Number(size));
      else {
        const { message } = this;
        this.message = '';
        return message;
      }
    }
  }

  private take(length: number): string {
    const taken = this.pending.slice(0, length);
    this.pending = this.pending.slice(length);
    return taken;
  }
}
