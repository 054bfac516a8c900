// The router in a vendor's clothes, as far as ACCTZ-3.1 can see. It shows that a profile fits the public description
// of a platform, and nothing about the platform itself.
import { ADMIN_ROLE } from '../aaa/roles.js';
import { CommandDenied } from '../cli/command-line.js';
import { CLI, silent, type Command, type CommandContext, type Mode } from '../cli/commands.js';
import type { Router } from '../router.js';
import { editSessions } from '../seams/records.js';
import { declare, editTestbed, wrap } from '../seams/wrap.js';
import type { Variation } from '../variations/variation.js';
import { NativeAaa } from './native-aaa.js';

export interface Looks {
  platform: string;
  prompt: (context: CommandContext) => string;
  /** The CLI's answer to a line that it does not understand, and to one that the role denies. */
  errors: { syntax: string; denial: (line: string) => string };
  /** Absent if it has no pager. */
  morePrompt?: string;
  /** Beside `show version`. */
  commands: Command[];
  abbreviates: boolean;
  /** Printed after a line was typed, before its output. */
  afterEcho?: (context: CommandContext, line: string) => string;
  /** What records call the administrator's role. */
  adminRole: string;
  concedes?: Variation['concedes'];
  configure?(router: Router, aaa: NativeAaa): void;
}

/** Longer than a screen, so that the pager shows unless it was turned off. */
const VERSION_TEXT = Array.from({ length: 60 }, (_, index) => `Component ${index}: stand-in`);

export function pagerOff(syntax: string): Command {
  return silent(syntax, ({ terminal }) => (terminal.rows = 0));
}

export function setting(syntax: string): Command {
  return silent(syntax, () => undefined);
}

export function standIn(looks: Looks): Variation {
  return {
    name: `stand-in:${looks.platform}`,
    description: `The prompts, pager, echo, error texts and account set-up that the profile ${looks.platform} expects`,
    journeys: ['acctz-3.1'],
    excludes: ['*'],
    concedes: { 'acctz.session.status-once': 'skip', ...looks.concedes },
    apply(router) {
      const aaa = new NativeAaa(router);
      dressCli(router, looks, aaa);
      looks.configure?.(router, aaa);
      editSessions(({ user }) => {
        if (user?.role)
          user.role = user.role === ADMIN_ROLE ? looks.adminRole : (aaa.roleOf(user.identity) ?? user.role);
      })(router);
      editTestbed(router, (dut) => void (dut.platform = looks.platform));
      declare(router, 'deadlines', { quiet: 0.05, records: 4, replay: 1, settle: 2, prompt: 10, streamEnd: 0.5 });
    },
  };
}

function dressCli({ cli }: Router, looks: Looks, aaa: NativeAaa): void {
  const { prompt, errors, morePrompt, afterEcho } = looks;
  const commands = [{ syntax: 'show version', run: () => VERSION_TEXT }, ...looks.commands];
  const top: Mode = { ...CLI, prompt, commands, filters: [] };
  wrap(cli, 'firstMode', () => top);
  wrap(cli, 'abbreviates', (_usual, mode) => mode === top && looks.abbreviates);
  wrap(cli, 'interact', (interact, session, terminal) => {
    if (morePrompt === undefined) terminal.rows = 0;
    else terminal.morePrompt = morePrompt;
    return interact(session, terminal);
  });
  wrap(cli, 'readCommand', async (read, context, mode) => {
    const line = await read(context, mode);
    if (line && afterEcho && mode === top) context.terminal.write(afterEcho(context, line));
    return line;
  });
  wrap(cli, 'authorize', (_usual, { session }, _mode, line) => ({
    permitted: !aaa.denies(session.user.identity, line),
    detail: 'by the role',
  }));
  wrap(cli, 'errorText', (_usual, error) =>
    error instanceof CommandDenied ? errors.denial(error.line) : errors.syntax,
  );
}
