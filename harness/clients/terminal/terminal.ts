import type { Duplex, Readable } from 'node:stream';
import { ConnectionError } from '../../support/errors.js';
import { withoutCliSecrets } from '../../support/named-secrets.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import { Deadline, Doorbell } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { MAX_NOTED_BYTES, sizeNote, type Noting } from '../common/exchange.js';

const MAX_OUTPUT_CHARACTERS = 4 * 2 ** 20;
const LAST_LINE_WINDOW = 4096;
const EXCERPT_CHARACTERS = 120;

/* eslint-disable no-control-regex -- terminal output is what these are for */
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]{0,512}(?:\x07|\x1b\\)|[ -/]*[0-~])/g;
const OTHER_CONTROLS = /[\x00-\x07\x0b\x0c\x0e-\x1f\x7f]/g;
/* eslint-enable no-control-regex */

/** A device that asks where the cursor is may wait for the answer. */
const CURSOR = { question: '\x1b[6n', answer: '\x1b[40;200R' };

/** The lines as a person would see them: no escape sequences, and nothing that was overwritten. */
export function visibleLines(raw: string): string[] {
  return raw
    .replace(ESCAPE_SEQUENCE, '')
    .replace(OTHER_CONTROLS, '')
    .split('\n')
    .map((line) => {
      const shown: string[] = [];
      for (const character of line.split('\r').findLast((part) => part !== '') ?? '') {
        if (character === '\b') shown.pop();
        else shown.push(character);
      }
      return shown.join('');
    });
}

/** A byte stream with a person's terminal at this end. */
export class Terminal {
  /** Matches a log message, with its line end. Such a message is no part of the screen. */
  logMessage: RegExp | undefined;
  private readonly bell = new Doorbell();
  private output = '';
  private isClosed = false;
  private isFlooded = false;

  constructor(
    private readonly stream: Duplex & { stderr?: Readable },
    private readonly label: string,
    readonly context: ClientContext,
    /** Of the output. */
    public noting: Noting = 'content',
  ) {
    for (const source of [stream, stream.stderr]) {
      source?.setEncoding('utf8').on('data', (text: string) => this.collect(text));
    }
    for (const event of ['close', 'error']) {
      stream.on(event, () => {
        this.isClosed = true;
        this.bell.ring();
      });
    }
  }

  /** What has arrived since the last `type`. */
  get lines(): string[] {
    return visibleLines(this.withoutLogs(this.output));
  }

  get lastLine(): string {
    return visibleLines(this.tail).at(-1) ?? '';
  }

  /** A place in the output, for `linesSince`. */
  get received(): number {
    return this.output.length;
  }

  /** The latest lines, with those that were overwritten. */
  linesSince(place: number): string[] {
    const recent = this.output.slice(Math.max(place, this.output.length - LAST_LINE_WINDOW));
    return visibleLines(this.withoutLogs(recent).replaceAll('\r', '\n'));
  }

  /** Types a line, and forgets the output so far. */
  type(line: string): void {
    this.noteOutput();
    this.context.exchange.note('sent', this.label, () => line);
    this.output = '';
    this.press(`${line}\r`);
  }

  /** Unlike an empty line that is typed, it keeps the output. */
  pressEnter(): void {
    this.context.exchange.note('sent', this.label, () => '<Enter, to get the prompt again>');
    this.press('\r');
  }

  press(keys: string): void {
    if (this.stream.writable) this.stream.write(keys);
  }

  /** Resolves to whether the condition came true before the deadline. Throws if the session ends first. */
  async waitUntil(condition: () => boolean, deadline: Deadline, what: string): Promise<boolean> {
    for (;;) {
      this.context.signal.throwIfAborted();
      if (this.isFlooded)
        throw this.failure(`more than ${MAX_OUTPUT_CHARACTERS / 2 ** 20} MiB of output came before ${what}`);
      if (condition()) return true;
      if (this.isClosed) throw this.failure(`the device ended the session before ${what}`);
      if (deadline.hasPassed) return false;
      await this.bell.wait(deadline);
    }
  }

  /** Like `waitUntil`, where running out of time is an error. */
  async expect(
    condition: () => boolean,
    what: string,
    deadline = new Deadline(this.context.deadlines.prompt),
  ): Promise<void> {
    if (await this.awaiting(what, deadline, this.waitUntil(condition, deadline, what))) return;
    throw this.failure(`timed out after ${inSeconds(deadline.ms)} waiting for ${what}`);
  }

  /** Gives notice of a long wait, with what the screen shows. */
  awaiting<T>(what: string, { remainingMs: ms }: Deadline, wait: Promise<T>): Promise<T> {
    const text = (): string => `${what} over ${this.label}, where the last line is ${this.excerpt}`;
    return whileWaiting({ what: text, ms, signal: this.context.signal }, wait);
  }

  /** Resolves to whether more output came, or the session ended, within `ms`. */
  hasMoreWithin(ms: number): Promise<boolean> {
    const { received } = this;
    return this.waitUntil(
      () => this.withoutLogs(this.output.slice(received)) !== '' || this.isClosed,
      new Deadline(ms),
      'more output',
    );
  }

  /** Resolves to whether the device ended the session within `ms`. */
  endsWithin(ms: number): Promise<boolean> {
    return this.waitUntil(() => this.isClosed, new Deadline(ms), 'the end');
  }

  async readToEnd(): Promise<string> {
    await this.expect(() => this.isClosed, 'the end of the command');
    this.noteOutput();
    return this.lines.join('\n');
  }

  close(): void {
    this.stream.destroy();
  }

  private get tail(): string {
    return this.withoutLogs(this.output.slice(-LAST_LINE_WINDOW));
  }

  private withoutLogs(raw: string): string {
    return this.logMessage ? raw.replace(this.logMessage, '') : raw;
  }

  private collect(text: string): void {
    if ((this.output.slice(1 - CURSOR.question.length) + text).includes(CURSOR.question)) this.press(CURSOR.answer);
    this.isFlooded ||= this.output.length + text.length > MAX_OUTPUT_CHARACTERS;
    if (this.isFlooded) this.stream.destroy();
    else this.output += text;
    this.bell.ring();
  }

  /** All at once, so that no secret is cut in two. */
  private noteOutput(): void {
    const { output } = this;
    if (output !== '')
      this.context.exchange.note(
        'received',
        this.label,
        output.length > MAX_NOTED_BYTES || this.noting === 'size'
          ? sizeNote(output.length)
          : () => withoutCliSecrets(visibleLines(output).join('\n')),
      );
  }

  failure(cause: string): ConnectionError {
    this.noteOutput();
    return new ConnectionError(`${this.label}: ${cause}. The last line was ${this.excerpt}`);
  }

  /** Whole lines only: a secret that was cut in two could not be masked. */
  private get excerpt(): string {
    const last = this.lines.findLast((line) => line.trim() !== '') ?? '';
    return last.length > EXCERPT_CHARACTERS ? 'very long' : JSON.stringify(withoutCliSecrets(last));
  }
}
