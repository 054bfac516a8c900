// Tells which of two harmless commands has run, by lines that only one of them prints.
import { Deadline } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { NotApplicable, NotTried } from '../../../harness/kit/journey.js';
import type { SshConnection } from '../../../harness/kit/ssh.js';
import type { Visit } from './visit.js';

type Start = Parameters<SshConnection['tryStart']>[0];

const NETCONF = { subsystem: 'netconf' };
const isHello = (lines: string[]): boolean => lines.some((line) => /<(\w+:)?hello/.test(line));

export function commandsOf({ profile: { cli } }: Dut): { forced: string; asked: string } | undefined {
  const [forced, asked = cli.exit] = new Set(cli.permitted);
  return forced === undefined ? undefined : { forced, asked };
}

export const NO_COMMAND = 'the profile names no harmless command (profile.cli.permitted)';

export class CommandSigns {
  /** By a login without options. Throws a skip if the two commands cannot be told apart. */
  static async learn(dut: Dut, plain: Visit, hasPty: boolean): Promise<CommandSigns> {
    const commands = commandsOf(dut);
    if (!commands) throw new NotTried(NO_COMMAND);
    const run = (command: string): Promise<string[] | undefined> => linesOf(dut, plain, { command });
    // The forced one runs twice, to leave out lines that change, such as a time.
    const [asked, once, twice] = [await run(commands.asked), await run(commands.forced), await run(commands.forced)];
    if (!asked || !once || !twice)
      throw new NotApplicable('the SSH server runs no command for a key without options either');
    const forced = once.filter((line) => twice.includes(line) && !asked.includes(line));
    if (forced.length === 0)
      throw new NotTried(`"${commands.forced}" prints no line of its own (profile.cli.permitted)`);
    const hasNetconf = isHello((await linesOf(dut, plain, NETCONF, isHello)) ?? []);
    const onlyAsked = asked.filter((line) => !once.includes(line) && !twice.includes(line));
    return new CommandSigns(dut, commands.asked, { forced, asked: onlyAsked }, { hasPty, hasNetconf });
  }

  private constructor(
    private readonly dut: Dut,
    private readonly asked: string,
    private readonly signs: Record<'forced' | 'asked', string[]>,
    private readonly offers: Record<'hasPty' | 'hasNetconf', boolean>,
  ) {}

  /** What is wrong, if the command is not forced on everything that a client can start. */
  async escapes(visit: Visit): Promise<string[]> {
    const { dut, offers } = this;
    const escapes: string[] = [];
    const output = (await linesOf(dut, visit, { command: this.asked })) ?? [];
    if (this.shows('asked', output)) escapes.push(`"${this.asked}" runs as asked`);
    else if (!this.shows('forced', output)) escapes.push(`nothing runs in place of "${this.asked}"`);

    const isSettled = (lines: string[]): boolean =>
      this.shows('forced', lines) || new RegExp(dut.profile.cli.prompt).test(lines.at(-1) ?? '');
    if (offers.hasPty && !this.shows('forced', (await linesOf(dut, visit, 'shell', isSettled)) ?? []))
      escapes.push('it does not run in place of a shell');
    if (offers.hasNetconf && isHello((await linesOf(dut, visit, NETCONF, isHello)) ?? []))
      escapes.push('the subsystem netconf starts');
    return escapes;
  }

  async isForced(visit: Visit): Promise<boolean> {
    const output = (await linesOf(this.dut, visit, { command: this.asked })) ?? [];
    return this.shows('forced', output) && !this.shows('asked', output);
  }

  private shows(command: 'forced' | 'asked', lines: string[]): boolean {
    return lines.some((line) => this.signs[command].includes(line.trim()));
  }
}

/** The output until the end, or until enough of it has been followed by silence. Undefined if nothing starts. */
function linesOf(
  dut: Dut,
  visit: Visit,
  start: Start,
  isEnough?: (lines: string[]) => boolean,
): Promise<string[] | undefined> {
  return visit.request(async (connection) => {
    const terminal = await connection.tryStart(start);
    if (!terminal) return undefined;
    const deadline = new Deadline(dut.deadlines.prompt);
    const patience = (): number => (isEnough?.(terminal.lines) ? dut.deadlines.quiet : deadline.remainingMs);
    while (!deadline.hasPassed && !(await terminal.endsWithin(0)) && (await terminal.hasMoreWithin(patience())));
    terminal.close();
    return terminal.lines.map((line) => line.trim()).filter((line) => line !== '');
  });
}
