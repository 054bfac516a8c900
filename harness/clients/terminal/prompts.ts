// Finds a prompt as a person would, whatever the device prints around it.
import { inSeconds } from '../../support/time.js';
import { Deadline } from '../../support/waiting.js';
import type { Terminal } from './terminal.js';

const LONGEST_PROMPT = 100;
const MOST_WORDS = 3;
const MOST_PRESSES = 3;
const SHORTEST_LOOK_MS = 100;
const LONGEST_BLANK_MS = 3000;

/** Enter would answer these. */
const ASKS_FOR_SECRET = /password|passphrase|secret/i;
const IS_QUESTION = /(password|passphrase|secret).{0,40}:\s*$|(confirm|\?|\by(es)?\/no?\b).{0,20}$/i;

export interface PromptSearch<Name> {
  /** The first that matches is taken. */
  prompts: readonly (readonly [Name, RegExp])[];
  /** Continues "waiting for". */
  what: string;
  pager?: RegExp;
  /** The line that was typed last. A prompt with its echo is an old one. */
  typed?: string;
  /** False while such a prompt cannot be the answer yet. */
  counts?: (name: Name) => boolean;
  /** True for a pattern that fits too much to be looked for amid other output. */
  isWeak?: (name: Name) => boolean;
  /** Otherwise a prompt counts once silence follows it: a banner can look like one while it is being printed. */
  isCertain?: () => boolean;
  /** No output is wanted of it, so a screen that has been followed by silence before need not be again. */
  isOpening?: true;
  /** When Enter may be pressed for a new prompt. By default, once one has been buried by other output. */
  presses?: 'never' | 'also if none shows';
}

export interface Prompt<Name> {
  name: Name;
  text: string;
  /** It has shown more than once, so the output ends at the first. */
  wasAskedFor: boolean;
}

export function findPrompt<Name>(terminal: Terminal, search: PromptSearch<Name>): Promise<Prompt<Name>> {
  const deadline = new Deadline(terminal.context.deadlines.prompt);
  return terminal.awaiting(search.what, deadline, new Finder(terminal, search, deadline).find());
}

class Finder<Name> {
  private presses = 0;
  /** A prompt that other output has followed, since Enter was last pressed. */
  private buried: Omit<Prompt<Name>, 'wasAskedFor'> | undefined;
  private askedAbout: string | undefined;
  private lookedUpTo = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly search: PromptSearch<Name>,
    private readonly deadline: Deadline,
  ) {}

  async find(): Promise<Prompt<Name>> {
    const { terminal, search, deadline } = this;
    const { quiet } = terminal.context.deadlines;
    const nextLook = (): Deadline => new Deadline(Math.max(quiet, SHORTEST_LOOK_MS));
    const blank = new Deadline(Math.min(deadline.ms / 4, LONGEST_BLANK_MS));
    const isPaging = (): boolean => search.pager?.test(terminal.lastLine) === true;

    for (let look = nextLook(); !deadline.hasPassed;) {
      await terminal.waitUntil(() => isPaging() || this.nameOf(terminal.lastLine) !== undefined, look, search.what);
      const [text, name] = [terminal.lastLine, this.nameOf(terminal.lastLine)];
      if (isPaging()) {
        terminal.press(' ');
        await terminal.hasMoreWithin(deadline.remainingMs);
      } else if (name !== undefined) {
        if (await this.isSettled()) return { name, text, wasAskedFor: this.presses > 0 };
      }
      if (!look.hasPassed) continue;
      const found = this.lookBack(blank);
      if (found) return found;
      look = nextLook();
    }
    throw terminal.failure(`timed out after ${inSeconds(deadline.ms)} waiting for ${search.what}`);
  }

  private async isSettled(): Promise<boolean> {
    const { terminal, search, presses } = this;
    const { deadlines, memory } = terminal.context;
    if (presses === 0 && search.isCertain?.()) return true;
    if (presses > 0 || !search.isOpening) return !(await terminal.hasMoreWithin(deadlines.quiet));
    const [wasLast, screen] = [memory.keep(Finder, () => new Map<string, boolean>()), terminal.lines.join('\n')];
    if (wasLast.get(screen)) return true;
    const isLast = !(await terminal.hasMoreWithin(deadlines.quiet));
    if (!wasLast.has(screen)) wasLast.set(screen, isLast);
    return isLast;
  }

  /** What one look has found is acted on at the next, so that the device has had time to show its prompt unasked. */
  private lookBack(blank: Deadline): Prompt<Name> | undefined {
    const { terminal, search, buried } = this;
    const latest = terminal
      .linesSince(this.lookedUpTo)
      .reduce((found, line) => this.promptAtStartOf(line) ?? found, buried);
    this.buried = latest;
    if (latest && latest.text === buried?.text) {
      if (latest.text === this.askedAbout || ASKS_FOR_SECRET.test(latest.text)) return { ...latest, wasAskedFor: true };
      this.askAgain();
    } else if (!latest && search.presses === 'also if none shows' && this.presses === 0 && blank.hasPassed)
      this.askAgain();
    return undefined;
  }

  private askAgain(): void {
    const { terminal, search } = this;
    const isWaitedOn = this.nameOf(terminal.lastLine) !== undefined || IS_QUESTION.test(terminal.lastLine);
    if (isWaitedOn || search.presses === 'never' || this.presses >= MOST_PRESSES) return;
    this.presses += 1;
    [this.askedAbout, this.buried, this.lookedUpTo] = [this.buried?.text, undefined, terminal.received];
    terminal.pressEnter();
  }

  private promptAtStartOf(line: string): Finder<Name>['buried'] {
    const { typed } = this.search;
    if (typed && line.includes(typed.slice(0, 20))) return undefined;
    for (let length = 1; length <= Math.min(line.length, LONGEST_PROMPT); length++) {
      const text = line.slice(0, length);
      if (text.trim().split(/\s+/).length > MOST_WORDS) break;
      const name = this.nameOf(text);
      if (name !== undefined && !this.search.isWeak?.(name)) return { name, text };
    }
    return undefined;
  }

  private nameOf(line: string): Name | undefined {
    const { prompts, counts = (): boolean => true } = this.search;
    const name = prompts.find(([, pattern]) => pattern.test(line))?.[0];
    return name !== undefined && counts(name) ? name : undefined;
  }
}
