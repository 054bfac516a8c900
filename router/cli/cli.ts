import { ADMIN_USERNAME, type Accounts } from '../aaa/accounts.js';
import { authorize, type Decision } from '../aaa/roles.js';
import type { Session } from '../aaa/session.js';
import type { Accountant } from '../acctz/accountant.js';
import { CommandDenied, CommandError, resolve, splitLine } from './command-line.js';
import { CLI, type CommandContext, type Device, type Mode } from './commands.js';
import type { Terminal } from './terminal.js';

/** Reads, authorizes, accounts and runs the commands of a logged-in user. */
export class Cli {
  constructor(
    private readonly device: Device,
    private readonly accountant: Accountant,
    private readonly accounts: Accounts,
  ) {}

  /** Resolves to an exit status when the user leaves. */
  async interact(session: Session, terminal: Terminal): Promise<number> {
    const context = this.contextFor(session, terminal);
    const banner = this.device.datastore.configured(['system', 'config', 'motd-banner']);
    if (banner !== undefined) terminal.write(`${String(banner)}\n`);
    for (let mode = context.modes.at(-1); mode; mode = context.modes.at(-1)) {
      const line = await this.readCommand(context, mode);
      if (line === undefined) break;
      await this.execute(context, mode, line);
    }
    return 0;
  }

  /** Stops at the first line that fails, with exit status 1. */
  async runScript(session: Session, terminal: Terminal, script: string): Promise<number> {
    const context = this.contextFor(session, terminal);
    for (const line of script.split('\n')) {
      const mode = context.modes.at(-1);
      if (mode && !(await this.execute(context, mode, line))) return 1;
    }
    return 0;
  }

  readCommand(context: CommandContext, mode: Mode): Promise<string | undefined> {
    return context.terminal.readLine(mode.prompt(context));
  }

  firstMode(): Mode {
    return CLI;
  }

  authorize({ session }: CommandContext, mode: Mode, line: string): Decision {
    return authorize(session.user.role, mode.kind, line);
  }

  errorText({ message }: CommandError): string {
    return `% ${message}`;
  }

  abbreviates(mode: Mode): boolean {
    return mode.kind === 'cli';
  }

  /** Resolves to whether the line succeeded. */
  async execute(context: CommandContext, mode: Mode, line: string): Promise<boolean> {
    try {
      if (line.trim() !== '') await context.terminal.page(await this.outputOf(context, mode, line));
      return true;
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      context.terminal.write(`${this.errorText(error)}\n`);
      return false;
    }
  }

  /** The secret of `enable` is the password of the account admin. */
  private contextFor(session: Session, terminal: Terminal): CommandContext {
    const escalate = (secret: string): boolean => {
      const { type, role, refusal } = this.accounts.checkPassword(ADMIN_USERNAME, secret);
      const user = { ...context.session.user, type, refusal, role: role ?? context.session.user.role };
      this.accountant.escalation({ ...session, user });
      if (refusal === undefined) context.session = { ...session, user };
      return refusal === undefined;
    };
    const context: CommandContext = { ...this.device, session, terminal, escalate, modes: [this.firstMode()] };
    return context;
  }

  private async outputOf(context: CommandContext, mode: Mode, line: string): Promise<string[]> {
    const [first = [], ...rest] = splitLine(line);
    const command = resolve(mode.commands, first, this.abbreviates(mode));
    const filters = rest.map((stage) => resolve(mode.filters, stage, this.abbreviates(mode)));
    const typed = [...first, ...rest.flatMap((stage) => ['|', ...stage])];
    const words = [...command.words, ...filters.flatMap((filter) => ['|', ...filter.words])];

    const decision = this.authorize(context, mode, command.words.join(' '));
    this.accountant.command(context.session, { service: mode.service, typed, words }, decision);
    if (!decision.permitted) throw new CommandDenied(line, decision.detail);
    return filters.reduce(
      (lines, { entry, args }) => entry.apply(lines, args),
      await command.entry.run(context, command.args),
    );
  }
}
