import type { Profile } from '../../platforms/schema.js';
import { Deadline } from '../../support/waiting.js';
import type { Terminal } from './terminal.js';

type CliProfile = Profile['cli'];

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
  ) {}

  /** Waits for the first prompt. A banner can look like one for a moment, so it has to be followed by silence. */
  async start(): Promise<void> {
    await this.waitForPrompt(
      this.profile.prompt,
      'the first prompt',
      () => true,
      () => false,
    );
  }

  /** Resolves to the output, without echo and prompt. `prompt` is the one expected afterwards. */
  async run(line: string, prompt = this.profile.prompt): Promise<string> {
    const { terminal } = this;
    const output = (): string => {
      const lines = terminal.lines.slice(0, -1);
      return lines.filter((shown) => !shown.trimEnd().endsWith(line)).join('\n');
    };
    terminal.type(line);
    // A device that redraws its prompt before a second echo shows one while the output is still to come.
    await this.waitForPrompt(
      prompt,
      `the prompt after "${line}"`,
      () => terminal.lines.length > 1,
      () => output().trim() !== '',
    );
    return output();
  }

  /** Types a secret at its prompt. Resolves to the output. */
  async answer(secret: string): Promise<string> {
    const { terminal } = this;
    terminal.type(secret);
    await this.waitForPrompt(
      this.profile.prompt,
      'the prompt after a secret',
      () => terminal.lines.length > 1,
      () => false,
    );
    return terminal.lines.slice(0, -1).join('\n');
  }

  /** The device may end the session, or wait for the client to. */
  async exit(): Promise<void> {
    this.terminal.type(this.profile.exit);
    await this.terminal.endsWithin(this.terminal.context.deadlines.streamEnd);
  }

  private async waitForPrompt(
    source: string,
    what: string,
    canBeThere: () => boolean,
    isCertain: () => boolean,
  ): Promise<void> {
    const { terminal } = this;
    const { prompt: promptMs, quiet } = terminal.context.deadlines;
    const [prompt, pager] = [new RegExp(source), new RegExp(this.profile.pager)];
    const deadline = new Deadline(promptMs);
    const isWaiting = (): boolean => pager.test(terminal.lastLine) || (prompt.test(terminal.lastLine) && canBeThere());
    for (;;) {
      await terminal.expect(
        () => !deadline.hasPassed && isWaiting(),
        `${what} (profile pattern /${source}/)`,
        deadline,
      );
      if (pager.test(terminal.lastLine)) {
        terminal.press(' ');
        await terminal.hasMoreWithin(deadline.remainingMs);
      } else if (isCertain() || !(await terminal.hasMoreWithin(quiet))) return;
    }
  }
}
