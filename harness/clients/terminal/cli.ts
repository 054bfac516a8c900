import type { Profile } from '../../platforms/schema.js';
import { notify } from '../../support/notices.js';
import { learntPromptOf, LIKE_A_PROMPT, orLearnt, patternOf } from './learnt-prompt.js';
import { findPrompt, type Prompt, type PromptSearch } from './prompts.js';
import type { Terminal } from './terminal.js';

type CliProfile = Profile['cli'];
type Match = 'known' | 'guessed';
type Search = Omit<PromptSearch<Match>, 'prompts'>;

/** `denied` is a refusal on authorization grounds; `invalid` is a syntax error. */
export type CommandOutcome = 'ran' | 'denied' | 'invalid';

export function outcomeOf(output: string, { denial, syntaxError }: CliProfile): CommandOutcome {
  if (denial && new RegExp(denial, 'm').test(output)) return 'denied';
  return new RegExp(syntaxError, 'm').test(output) ? 'invalid' : 'ran';
}

/** Types commands at a prompt that the platform profile describes. */
export class CliSession {
  private latestPrompt: string | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly profile: CliProfile,
  ) {
    terminal.logMessage = profile.logMessage
      ? new RegExp(`(?:${profile.logMessage})[^\\n]{0,2000}\\n`, 'g')
      : undefined;
  }

  /** Waits for the first prompt. Some devices show it only after a key is pressed. */
  async start(): Promise<void> {
    const { terminal, profile } = this;
    const search = { what: 'the first prompt', presses: 'also if none shows', isOpening: true } as const;
    const first = await this.waitForPrompt(profile.prompt, search, LIKE_A_PROMPT);
    if (first.name === 'known') return;
    // A line of a banner can look like a prompt too, but Enter does not bring it again.
    terminal.type('');
    const second = await this.waitForPrompt(profile.prompt, search, LIKE_A_PROMPT);
    if (second.name === 'known') return;
    if (second.text !== first.text) {
      await this.waitForPrompt(profile.prompt, search);
      return;
    }
    const learnt = learntPromptOf(terminal.context);
    learnt.pattern = [learnt.pattern ?? [], patternOf(first.text)].flat().join('|');
    notify(
      terminal.context.signal,
      `profile.cli.prompt does not match the prompt "${first.text}", which is used all the same`,
    );
  }

  /** Resolves to the output, without echo and prompt. `prompt` is the one expected afterwards. */
  async run(line: string, prompt = this.profile.prompt): Promise<string> {
    const { terminal } = this;
    const isEcho = (shown: string): boolean => shown.trimEnd().endsWith(line);
    const textOf = (lines: readonly string[]): string => lines.filter((shown) => !isEcho(shown)).join('\n');
    const typedAt = this.latestPrompt;
    // The prompt that was typed at may be drawn again before the echo, after a log message, or before a second echo.
    const isCertain = (): boolean => {
      const lines = terminal.lines.slice(0, -1);
      const isAnother = typedAt !== undefined && !terminal.lastLine.includes(typedAt.trim());
      return lines.some(isEcho) && (isAnother || textOf(lines.slice(lines.findIndex(isEcho))).trim() !== '');
    };
    return textOf(await this.answerTo(line, prompt, { what: `the prompt after "${line}"`, isCertain }));
  }

  /** Types a secret at its prompt. Resolves to the output. */
  async answer(secret: string): Promise<string> {
    return (await this.answerTo(secret, this.profile.prompt, { what: 'the prompt after a secret' })).join('\n');
  }

  /** The device may end the session, or wait for the client to. */
  async exit(): Promise<void> {
    this.terminal.type(this.profile.exit);
    await this.terminal.endsWithin(this.terminal.context.deadlines.streamEnd);
  }

  private async answerTo(typed: string, prompt: string, search: Search): Promise<string[]> {
    const { terminal } = this;
    terminal.type(typed);
    const counts = (): boolean => terminal.lines.length > 1;
    const { text, wasAskedFor } = await this.waitForPrompt(prompt, { ...search, typed, counts });
    const { lines } = terminal;
    const isPrompt = (line: string, index: number): boolean =>
      index > 0 && line.startsWith(text) && !line.includes(typed);
    return lines.slice(0, wasAskedFor ? lines.findIndex(isPrompt) : -1);
  }

  private async waitForPrompt(source: string, { what, ...search }: Search, guess?: RegExp): Promise<Prompt<Match>> {
    const known = ['known', orLearnt(source, this.terminal.context)] as const;
    const found = await findPrompt(this.terminal, {
      ...search,
      what: `${what} (profile pattern /${source}/)`,
      prompts: guess ? [known, ['guessed', guess]] : [known],
      isWeak: (name) => name === 'guessed',
      pager: new RegExp(this.profile.pager),
    });
    this.latestPrompt = found.text;
    return found;
  }
}
