import { ADMIN_ROLE } from '../openconfig/system.js';
import { wrap } from '../seams/wrap.js';
import { BASH, declareFullAccess, leave, pagerOff, setting, standIn } from './stand-in.js';
import { acceptCliSets, acceptScripts, answerShow, type Statement } from './statements.js';

const TRANSPORT = 'default';

export const aristaEos = standIn({
  platform: 'arista-eos',
  prompt: ({ hostname }) => `\x1b[5n${hostname()}#`,
  afterEcho: ({ hostname }, line) => `${hostname()}#${line}\n`,
  errors: { syntax: '% Invalid input', denial: (line) => `% Authorization denied for command '${line}'` },
  morePrompt: '\x1b[7m --More-- \x1b[27m',
  commands: () => [pagerOff('terminal length 0'), setting('terminal width COLUMNS'), BASH, leave('exit')],
  abbreviates: true,
  adminRole: 'network-admin',
  configure({ router, aaa, servers }) {
    const withGnsi = new Set([TRANSPORT]);
    const statements: Statement[] = [
      [/role (\S+) \d+ deny command (\S+)/, (role, commands) => aaa.roles.set(role, new RegExp(commands))],
      [
        /username (\S+) privilege 15 role (\S+) secret (\S+)/,
        (name, role, secret) => aaa.addUser(name, role === 'network-admin' ? ADMIN_ROLE : role, secret),
      ],
      [/no username (\S+)/, (name) => aaa.removeUser(name)],
      [/no role (\S+)/, (role) => aaa.removeRole(role)],
      [
        /management api gnmi transport grpc (\S+) ssl profile (\S+) port (\d+)/,
        (name, profile, port) => servers.configure(name, { port: Number(port), 'certificate-id': profile }),
      ],
      [/management api gnmi transport grpc (\S+) ssl profile (\S+)/, (name, profile) => servers.bind(name, profile)],
      [/management api gnmi no transport grpc (\S+)/, (name) => servers.remove(name)],
      [/management api gnsi transport gnmi (\S+)/, (name) => withGnsi.add(name)],
      [/management api gnsi no transport gnmi (\S+)/, (name) => withGnsi.delete(name)],
    ];
    acceptCliSets(router, statements);
    acceptScripts(router, /^configure terminal/, [[/configure terminal|end$/, () => undefined], ...statements]);

    answerShow(router, /show running-config section (\S+)/, (text) =>
      aaa.configuration(
        text,
        (role) => [`role ${role}`],
        (name, role) => [`username ${name} privilege 15 role ${role}`],
      ),
    );

    servers.nameManagement(TRANSPORT);
    servers.refuseLeaf('services');
    servers.offerSparePort();
    wrap(router.grpc, 'offers', (_offers, server, service) => service !== 'GNSI' || withGnsi.has(server));
    declareFullAccess(router);
  },
});
