// The router in a vendor's clothes. It shows that a profile fits the public description of a platform, and nothing
// about the platform itself.
import { ADMIN_USERNAME } from '../aaa/accounts.js';
import type { Router } from '../assembly/router.js';
import { CommandDenied } from '../cli/command-line.js';
import { CLI, SHELL, silent, type Command, type CommandContext, type Mode } from '../cli/commands.js';
import { ADMIN_ROLE } from '../openconfig/system.js';
import { dropRecords, editSessions, rpcOf } from '../seams/records.js';
import { declare, editTestbed, wrap } from '../seams/wrap.js';
import type { Variation } from '../variations/variation.js';
import { NativeAaa } from './native-aaa.js';
import { NativeServers } from './native-servers.js';

/** What a vendor's configuration acts on. */
export interface Parts {
  router: Router;
  aaa: NativeAaa;
  servers: NativeServers;
}

export interface Looks {
  platform: string;
  prompt: (context: CommandContext) => string;
  /** The CLI's answer to a line that it does not understand, and to one that the role denies. */
  errors: { syntax: string; denial: (line: string) => string };
  /** Absent if it has no pager. */
  morePrompt?: string;
  /** Beside `show version`. */
  commands: (parts: Parts) => Command[];
  abbreviates: boolean;
  /** Printed after a line was typed, before its output. */
  afterEcho?: (context: CommandContext, line: string) => string;
  /** What records call the administrator's role. */
  adminRole: string;
  concedes?: Variation['concedes'];
  configure(parts: Parts): void;
}

const GNSI_RELEASE = '1.9.1';

/** Longer than a screen, so that the pager shows unless it was turned off. */
const VERSION_TEXT = Array.from({ length: 60 }, (_, index) => `Component ${index}: stand-in`);

export function pagerOff(syntax: string): Command {
  return silent(syntax, ({ terminal }) => (terminal.rows = 0));
}

export function setting(syntax: string): Command {
  return silent(syntax, () => undefined);
}

export function leave(syntax: string): Command {
  return silent(syntax, ({ modes }) => modes.pop());
}

export const BASH = silent('bash', ({ modes }) => modes.push(SHELL));
export const WITHOUT_DENIALS = { 'acctz.authz.deny': 'skip', 'acctz.authz.detail': 'skip' } as const;
export const WITHOUT_ABBREVIATIONS = { 'acctz.cmd.expanded': 'skip' } as const;

/** For a platform on which no source shows how to remove a pathz policy: the operator names who keeps access. */
export function declareFullAccess(router: Router): void {
  declare(router, 'pathz', { fullAccess: [ADMIN_USERNAME] });
}

export function standIn(looks: Looks): Variation {
  return {
    name: `stand-in:${looks.platform}`,
    description: `The prompts, pager, echo, error texts, accounts and gRPC servers that the profile ${looks.platform} expects`,
    journeys: ['acctz-3.1', 'certz-3.1', 'sec-3.1'],
    excludes: ['*'],
    concedes: { 'acctz.session.status-once': 'skip', 'sec.authn.beside-certificate': 'skip', ...looks.concedes },
    apply(router) {
      const aaa = new NativeAaa(router);
      const parts = { router, aaa, servers: new NativeServers(router) };
      dressCli(parts, looks);
      looks.configure(parts);
      editSessions(({ user }) => {
        if (user?.role)
          user.role = user.role === ADMIN_ROLE ? looks.adminRole : (aaa.roleOf(user.identity) ?? user.role);
      })(router);
      dropRecords((record) => rpcOf(record)?.rpcName.startsWith('/gribi') ?? false)(router);
      editTestbed(router, (dut) => {
        dut.platform = looks.platform;
        // No RPC reveals the release, so an operator takes it from the vendor's notes.
        dut.profile = { ...dut.profile, gnsiVersion: GNSI_RELEASE, tlsGroups: ['P-256'] };
      });
      declare(router, 'deadlines', { quiet: 0.05, records: 4, replay: 1, settle: 2, prompt: 10, streamEnd: 0.5 });
    },
  };
}

function dressCli(parts: Parts, looks: Looks): void {
  const {
    router: { cli },
    aaa,
  } = parts;
  const { prompt, errors, morePrompt, afterEcho } = looks;
  const commands = [{ syntax: 'show version', run: () => VERSION_TEXT }, ...looks.commands(parts)];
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
