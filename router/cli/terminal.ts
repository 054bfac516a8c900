import { once } from 'node:events';
import type { Duplex } from 'node:stream';

const MAX_LINE_CHARACTERS = 64 * 1024;
const KEYS = { interrupt: '\x03', endOfFile: '\x04', escape: '\x1b', erase: ['\x7f', '\b'] };

/** Line input and paged output. With a pty the router echoes and edits, as a terminal driver would. */
export class Terminal {
  /** The page length; 0 turns the pager off. */
  rows: number;
  morePrompt = ' --More-- ';
  private readonly isPty: boolean;
  private readonly keys: AsyncIterator<string, undefined>;
  private previousKey = '';
  /** What was typed in one piece is echoed in one piece. */
  private echo = '';

  constructor(
    private readonly stream: Duplex,
    options: { isPty: boolean; rows: number },
  ) {
    ({ isPty: this.isPty, rows: this.rows } = options);
    stream.setEncoding('utf8').on('error', () => stream.destroy());
    this.keys = keysOf(stream, () => this.write(''));
  }

  write(text: string): void {
    const all = this.echo + text;
    this.echo = '';
    if (all !== '' && this.stream.writable) this.stream.write(this.isPty ? all.replaceAll('\n', '\r\n') : all);
  }

  async page(lines: readonly string[]): Promise<void> {
    const pageLength = this.rows > 1 ? this.rows - 1 : lines.length;
    for (let start = 0; start < lines.length; start += pageLength) {
      if (start > 0) {
        this.write(this.morePrompt);
        const key = await this.readKey();
        this.write(`\r${' '.repeat(this.morePrompt.length)}\r`);
        if (key === undefined || key === 'q' || key === KEYS.interrupt) return;
      }
      this.write(`${lines.slice(start, start + pageLength).join('\n')}\n`);
    }
  }

  /** Undefined once the user has left. */
  async readLine(prompt: string, { echo = true } = {}): Promise<string | undefined> {
    // A client that types but never reads must not make the router buffer without limit.
    if (this.stream.writableNeedDrain) await once(this.stream, 'drain');
    const show = (text: string): void => {
      if (this.isPty) this.write(text);
    };
    show(prompt);
    let line = '';
    for (let key = await this.readKey(); key !== undefined; key = await this.readKey()) {
      if (key === '\r' || key === '\n' || key === KEYS.interrupt) {
        show('\n');
        return key === KEYS.interrupt ? '' : line;
      }
      if (key === KEYS.endOfFile && line === '') return undefined;
      if (key === KEYS.escape) await this.skipEscapeSequence();
      else if (KEYS.erase.includes(key)) {
        if (echo && line !== '') show('\b \b');
        line = line.replace(/.$/su, '');
      } else if ((key >= ' ' || key === '\t') && line.length < MAX_LINE_CHARACTERS) {
        line += key;
        if (echo && this.isPty) this.echo += key;
      }
    }
    return this.isPty || line === '' ? undefined : line;
  }

  private async readKey(): Promise<string | undefined> {
    const { value: key } = await this.keys.next();
    const isSecondHalfOfEnter = this.previousKey === '\r' && (key === '\n' || key === '\0');
    this.previousKey = key ?? '';
    return isSecondHalfOfEnter ? this.readKey() : key;
  }

  private async skipEscapeSequence(): Promise<void> {
    if (!['[', 'O'].includes((await this.readKey()) ?? '')) return;
    while (/[0-?]/.test((await this.readKey()) ?? ''));
  }
}

async function* keysOf(stream: Duplex, onPause: () => void): AsyncGenerator<string, undefined> {
  try {
    for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
      yield* chunk as string;
      onPause();
    }
  } catch {
    // A broken connection is the end of input like any other.
  }
}
