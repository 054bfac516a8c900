import { randomBytes } from 'node:crypto';
import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import { ADMIN_ROLE } from '../aaa/roles.js';
import { SHELL, silent } from '../cli/commands.js';
import { decodeValue } from '../gnmi/encoding.js';
import { invalid } from '../grpc/status-error.js';
import { declare, editTestbed, wrap } from '../seams/wrap.js';
import { interpret, type Statement } from './native-aaa.js';
import { pagerOff, setting, standIn } from './stand-in.js';

const leave = (syntax: string): ReturnType<typeof silent> => silent(syntax, ({ modes }) => modes.pop());
const bash = silent('bash', ({ modes }) => modes.push(SHELL));
const WITHOUT_DENIALS = { 'acctz.authz.deny': 'skip', 'acctz.authz.detail': 'skip' } as const;
const WITHOUT_ABBREVIATIONS = { 'acctz.cmd.expanded': 'skip' } as const;

const aristaEos = standIn({
  platform: 'arista-eos',
  prompt: ({ hostname }) => `\x1b[5n${hostname()}#`,
  afterEcho: ({ hostname }, line) => `${hostname()}#${line}\n`,
  errors: { syntax: '% Invalid input', denial: (line) => `% Authorization denied for command '${line}'` },
  morePrompt: '\x1b[7m --More-- \x1b[27m',
  commands: [pagerOff('terminal length 0'), setting('terminal width COLUMNS'), bash, leave('exit')],
  abbreviates: true,
  adminRole: 'network-admin',
  configure: (_router, aaa) =>
    aaa.acceptCli([
      [/role (\S+) \d+ deny command (\S+)/, (role, commands) => aaa.roles.set(role, new RegExp(commands))],
      [
        /username (\S+) privilege 15 role (\S+) secret (\S+)/,
        (name, role, secret) => aaa.addUser(name, role === 'network-admin' ? ADMIN_ROLE : role, secret),
      ],
      [/no username (\S+)/, (name) => aaa.removeUser(name)],
      [/no role (\S+)/, (role) => aaa.removeRole(role)],
    ]),
});

const ciscoIosxr = standIn({
  platform: 'cisco-iosxr',
  prompt: ({ hostname }) => `RP/0/RP0/CPU0:${hostname()}#`,
  afterEcho: ({ clock }) => `${new Date(clock.dateTime()).toUTCString()}\n`,
  errors: { syntax: "% Invalid input detected at '^' marker.", denial: () => '% This command is not authorized' },
  morePrompt: ' --More-- ',
  commands: [pagerOff('terminal length 0'), setting('terminal width COLUMNS'), leave('exit')],
  abbreviates: true,
  adminRole: 'root-lr, cisco-support',
  configure: (_router, aaa) =>
    aaa.acceptCli([
      [
        /taskgroup (\S+)(?: task (?:read|execute) interface)+ usergroup (\S+) taskgroup \1/,
        (_tasks, group) => aaa.roles.set(group, /^show version/),
      ],
      [/username (\S+) group (\S+) secret (\S+)/, (name, group, secret) => aaa.addUser(name, group, secret)],
      [/no username (\S+)/, (name) => aaa.removeUser(name)],
      [/no usergroup (\S+) no taskgroup \S+/, (group) => aaa.removeRole(group)],
    ]),
});

const juniperEvo = standIn({
  platform: 'juniper-evo',
  prompt: ({ session, hostname }) => `\n{master:0}\n${session.user.identity}@${hostname()}> `,
  errors: { syntax: 'syntax error, expecting <command>.', denial: () => 'syntax error, expecting <command>.' },
  morePrompt: '---(more)---',
  commands: [
    pagerOff('set cli screen-length 0'),
    setting('set cli screen-width COLUMNS'),
    setting('set cli complete-on-space off'),
    leave('exit'),
  ],
  abbreviates: true,
  adminRole: 'super-user',
  concedes: WITHOUT_DENIALS,
  configure({ cli }, aaa) {
    aaa.acceptCli([
      [/system \{ login \{|\} \}$/, () => undefined],
      [
        /class (\S+) \{ permissions \[ view \]; deny-commands "([^"]+)"; deny-grpc-rpc-regexps "[^"]+"; \}/,
        (name, commands) => aaa.roles.set(name, new RegExp(commands)),
      ],
      [/user (\S+) \{ class (\S+); \}/, (name, role) => aaa.addUser(name, role)],
    ]);
    const editing: Statement[] = [
      [/configure private;|commit and-quit$/, () => undefined],
      [/delete system login user (\S+);/, (name) => aaa.removeUser(name)],
      [/delete system login class (\S+);/, (name) => aaa.removeRole(name)],
    ];
    wrap(cli, 'runScript', async (run, session, terminal, script) => {
      if (!script.startsWith('configure') || session.user.role !== ADMIN_ROLE) return run(session, terminal, script);
      interpret(script, editing);
      terminal.write('commit complete\n');
      return 0;
    });
  },
});

const nokiaSrlinux = standIn({
  platform: 'nokia-srlinux',
  prompt: ({ hostname }) => `\x1b[?7l--{ running }--[  ]--\n\x1b[0;1mA:${hostname()}#\x1b[0m `,
  errors: { syntax: 'Parsing Error: Unknown token', denial: () => 'Error: not allowed' },
  commands: [
    setting('environment cli-engine type basic'),
    setting('environment complete-on-space false'),
    bash,
    leave('quit'),
  ],
  abbreviates: false,
  adminRole: 'admin',
  concedes: { ...WITHOUT_DENIALS, ...WITHOUT_ABBREVIATIONS },
  configure(router, aaa) {
    wrap(router.gnmi, 'set', (set, request, call) => {
      const [{ path = request.delete[0], val } = {}] = request.update;
      const keys = Object.assign({}, ...(path?.elem.map(({ key }) => key) ?? [])) as Record<string, string | undefined>;
      const value = (val ? decodeValue(val) : {}) as { role?: string; cli?: { 'deny-command-list': string[] } };
      if (path?.origin === 'native') {
        const isRole = path.elem.map(({ name }) => name).join('/') === 'system/aaa/authorization/role';
        if (!isRole || !keys.rolename) throw invalid('the native path is not known');
        if (value.cli) aaa.roles.set(keys.rolename, new RegExp(`^(${value.cli['deny-command-list'].join('|')})`));
        else aaa.removeRole(keys.rolename);
      } else if (keys.username && value.role && aaa.roles.has(value.role)) aaa.addUser(keys.username, value.role);
      else return set(request, call);
      return {};
    });
    // As after the set-up of its container.
    declare(router, 'limits', { rpcsPerMinute: 65_000 });
  },
});

const sonic = standIn({
  platform: 'sonic',
  prompt: ({ session, hostname }) => `\x1b[01;32m${session.user.identity}@${hostname()}\x1b[00m:\x1b[01;34m~\x1b[00m$ `,
  errors: { syntax: '-bash: command not found', denial: () => '-bash: Permission denied' },
  commands: [],
  abbreviates: false,
  adminRole: 'admin',
  concedes: { ...WITHOUT_DENIALS, ...WITHOUT_ABBREVIATIONS },
  configure(router, aaa) {
    wrap(router.cli, 'firstMode', (first) => {
      const shell = { ...first(), service: CmdServiceType.SHELL };
      return {
        ...shell,
        commands: [...SHELL.commands, silent('bash', ({ modes }) => modes.push(...modes.slice(0, 1)))],
      };
    });
    // SONiC has no acctz, so this is one that had. Its accounts are made by hand.
    editTestbed(router, (dut) => {
      const admin = { username: 'tester', password: randomBytes(18).toString('base64url') };
      aaa.addUser(admin.username, ADMIN_ROLE, admin.password);
      dut.accounts = { admin };
      dut.profile = { ...dut.profile, lacks: [] };
    });
  },
});

export const STAND_INS = [aristaEos, ciscoIosxr, juniperEvo, nokiaSrlinux, sonic];
