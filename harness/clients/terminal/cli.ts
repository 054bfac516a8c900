import type { Profile } from '../../platforms/schema.js';
import { findPrompt, type Prompt, type PromptSearch } from './prompts.js';
import type { Terminal } from './terminal.js';

type CliProfile = Profile['cli'];
type Search = Omit<PromptSearch<'cli'>, 'prompts'>;

/** `denied` is a refusal on authorization grounds; `invalid` is a syntax error. */
export type CommandOutcome = 'ran' | 'denied' | 'invalid';

export function outcomeOf(output: string, { denial, syntaxError }: CliProfile): CommandOutcome {
  if (denial && new RegExp(denial, 'm').test(output)) return 'denied';
  return new RegExp(syntaxError, 'm').test(output) ? 'invalid' : 'ran';
}

/** Types commands at a prompt that the platform profile describes. */
export class CliSession {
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
    await this.waitForPrompt(this.profile.prompt, { what: 'the first prompt', presses: 'also if none shows' });
  }

  /** Resolves to the output, without echo and prompt. `prompt` is the one expected afterwards. */
  async run(line: string, prompt = this.profile.prompt): Promise<string> {
    const { terminal } = this;
    const isEcho = (shown: string): boolean => shown.trimEnd().endsWith(line);
    const textOf = (lines: readonly string[]): string => lines.filter((shown) => !isEcho(shown)).join('\n');
    // A prompt may be drawn again before the echo, after a log message, or before a second echo.
    const isCertain = (): boolean => {
      const lines = terminal.lines.slice(0, -1);
      return lines.some(isEcho) && textOf(lines.slice(lines.findIndex(isEcho))).trim() !== '';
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

  private waitForPrompt(source: string, { what, ...search }: Search): Promise<Prompt<'cli'>> {
    return findPrompt(this.terminal, {
      ...search,
      what: `${what} (profile pattern /${source}/)`,
      prompts: [['cli', new RegExp(source)]],
      pager: new RegExp(this.profile.pager),
    });
  }
}
