import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Session } from '../aaa/session.js';
import type { Datastore } from '../datastore/datastore.js';
import { pathOf, pathText, type Steps } from '../datastore/path.js';
import { serverSteps } from '../openconfig/system.js';
import { PRODUCT, type Chassis } from '../system/chassis.js';
import { NANOS_PER_SECOND, type Clock } from '../system/clock.js';
import { CommandError, type Syntax } from './command-line.js';
import type { Terminal } from './terminal.js';

export interface Device {
  datastore: Datastore;
  clock: Clock;
  chassis: Chassis;
  hostname: () => string;
  policies: Record<'authz' | 'pathz', { clear(): void }>;
}

export interface CommandContext extends Device {
  session: Session;
  /** Returns whether the session now has the admin role. */
  escalate(secret: string): boolean;
  terminal: Terminal;
  /** The modes that the user is in, innermost last. The session ends with the last one. */
  modes: Mode[];
}

export interface Command extends Syntax {
  /** Returns the lines of output. */
  run(context: CommandContext, args: string[]): string[] | Promise<string[]>;
}

export interface Filter extends Syntax {
  apply(lines: string[], args: string[]): string[];
}

export interface Mode {
  kind: 'cli' | 'shell';
  service: CmdServiceType;
  prompt(context: CommandContext): string;
  commands: readonly Command[];
  filters: readonly Filter[];
}

const including = (lines: string[], [text = '']: string[]): string[] => lines.filter((line) => line.includes(text));
const counting = (lines: string[]): string[] => [`${lines.length}`];

export function silent(syntax: string, effect: (context: CommandContext, args: string[]) => unknown): Command {
  return {
    syntax,
    run(context, args) {
      effect(context, args);
      return [];
    },
  };
}

const exit = silent('exit', ({ modes }) => modes.pop());

/** Only simulated: nothing that a client types reaches the host. */
export const SHELL: Mode = {
  kind: 'shell',
  service: CmdServiceType.SHELL,
  prompt: ({ session, hostname }) => `[${session.user.identity}@${hostname()} ~]$ `,
  commands: [
    { syntax: 'uname', run: () => ['ReferenceOS'] },
    { syntax: 'uname -a', run: ({ hostname }) => [`ReferenceOS ${hostname()} ${PRODUCT.software} simulated`] },
    { syntax: 'whoami', run: ({ session }) => [session.user.identity] },
    { syntax: 'hostname', run: ({ hostname }) => [hostname()] },
    { syntax: 'pwd', run: ({ session }) => [`/home/${session.user.identity}`] },
    { syntax: 'date', run: ({ clock }) => [clock.dateTime()] },
    { syntax: 'echo WORDS...', run: (_context, words) => [words.join(' ')] },
    exit,
  ],
  filters: [
    { syntax: 'grep TEXT', apply: including },
    { syntax: 'wc -l', apply: counting },
  ],
};

export const CLI: Mode = {
  kind: 'cli',
  service: CmdServiceType.CLI,
  prompt: ({ hostname }) => `${hostname()}# `,
  commands: [
    { syntax: 'show version', run: version },
    {
      syntax: 'show version detail',
      run: (context) => [...version(context), `Component: ${PRODUCT.component}`, `Reboots: ${context.chassis.reboots}`],
    },
    { syntax: 'show clock', run: ({ clock }) => [clock.dateTime()] },
    { syntax: 'show interfaces', run: (context) => interfaces(context, '*') },
    { syntax: 'show interfaces NAME', run: (context, [name = '']) => interfaces(context, name) },
    {
      syntax: 'show running-config',
      run: ({ datastore }) =>
        datastore
          .read([], 'config')
          .map(({ path, value }) => `${pathText(path)} ${String(value)}`)
          .sort(),
    },
    silent('terminal length LINES', ({ terminal }, [lines = '']) => {
      if (!/^\d+$/.test(lines)) throw new CommandError(`Invalid input at '${lines}'`);
      terminal.rows = Number(lines);
    }),
    silent('set grpc-server NAME ssl-profile ID', bindProfile),
    silent('set interface NAME description TEXT', describeInterface),
    silent('clear authz-policy', ({ policies }) => policies.authz.clear()),
    silent('clear pathz-policy', ({ policies }) => policies.pathz.clear()),
    {
      syntax: 'enable',
      async run(context) {
        if (context.escalate((await context.terminal.readLine('Password: ', { echo: false })) ?? '')) return [];
        throw new CommandError('Access denied');
      },
    },
    silent('bash', ({ modes }) => modes.push(SHELL)),
    {
      syntax: 'help',
      run: () => [...CLI.commands.map(({ syntax }) => syntax), ...CLI.filters.map(({ syntax }) => `... | ${syntax}`)],
    },
    exit,
  ],
  filters: [
    { syntax: 'include TEXT', apply: including },
    { syntax: 'exclude TEXT', apply: (lines, [text = '']) => lines.filter((line) => !line.includes(text)) },
    { syntax: 'count', apply: counting },
  ],
};

function version({ hostname, clock, chassis }: Device): string[] {
  const uptime = (clock.now() - chassis.bootTime) / NANOS_PER_SECOND;
  return [PRODUCT.name, `Software version: ${PRODUCT.software}`, `Hostname: ${hostname()}`, `Uptime: ${uptime} s`];
}

/** The way back for an operator whom a certificate has shut out of gRPC. */
function bindProfile({ datastore }: Device, [name = '', id = '']: string[]): void {
  const server = serverSteps(name);
  if (datastore.configured([...server, 'name']) === undefined) throw new CommandError(`Invalid input at '${name}'`);
  configure(datastore, [...server, 'config', 'certificate-id'], id);
}

function describeInterface({ datastore }: Device, [name = '', text = '']: string[]): void {
  const port: Steps = ['interfaces', ['interface', { name }]];
  if (datastore.configured([...port, 'name']) === undefined) throw new CommandError(`Invalid input at '${name}'`);
  configure(datastore, [...port, 'config', 'description'], text);
}

function configure(datastore: Datastore, leaf: Steps, value: string): void {
  try {
    datastore.change((edit) => edit.update(pathOf(leaf), value));
  } catch (error) {
    throw new CommandError(`Invalid input at '${value}': ${(error as Error).message}`);
  }
}

function interfaces({ datastore }: Device, wanted: string): string[] {
  return datastore.read(pathOf(['interfaces', ['interface', { name: wanted }], 'name']), 'config').map(({ value }) => {
    const config = (leaf: string): string | undefined =>
      datastore.configured(['interfaces', ['interface', { name: String(value) }], 'config', leaf])?.toString();
    return `${String(value)}  ${config('enabled') === 'false' ? 'down' : 'up'}  ${config('description') ?? ''}`.trim();
  });
}
