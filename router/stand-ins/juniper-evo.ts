import { invalid } from '../basics/status-error.js';
import { decodeValue } from '../gnmi/encoding.js';
import { wrap } from '../seams/wrap.js';
import { declareFullAccess, leave, pagerOff, setting, standIn, WITHOUT_DENIALS } from './stand-in.js';
import { acceptCliSets, acceptScripts, answerShow } from './statements.js';

export const juniperEvo = standIn({
  platform: 'juniper-evo',
  prompt: ({ session, hostname }) => `\n{master:0}\n${session.user.identity}@${hostname()}> `,
  errors: { syntax: 'syntax error, expecting <command>.', denial: () => 'syntax error, expecting <command>.' },
  morePrompt: '---(more)---',
  commands: () => [
    pagerOff('set cli screen-length 0'),
    setting('set cli screen-width COLUMNS'),
    setting('set cli complete-on-space off'),
    leave('exit'),
  ],
  abbreviates: true,
  adminRole: 'super-user',
  concedes: WITHOUT_DENIALS,
  configure({ router, aaa, servers }) {
    acceptCliSets(router, [
      [/system \{ login \{|\} \}$/, () => undefined],
      [
        /class (\S+) \{ permissions \[ view \]; deny-commands "([^"]+)"; deny-grpc-rpc-regexps "[^"]+"; \}/,
        (name, commands) => aaa.roles.set(name, new RegExp(commands)),
      ],
      [/user (\S+) \{ class (\S+); \}/, (name, role) => aaa.addUser(name, role)],
    ]);
    acceptScripts(router, /^configure/, [
      [/configure private;|commit and-quit$/, () => undefined],
      [/delete system login user (\S+);/, (name) => aaa.removeUser(name)],
      [/delete system login class (\S+);/, (name) => aaa.removeRole(name)],
    ]);

    answerShow(router, /show configuration system login \| display set \| match (\S+)/, (text) =>
      aaa.configuration(
        text,
        (name) => [`set system login class ${name} permissions view`],
        (name, role) => [`set system login user ${name} class ${role}`],
      ),
    );

    servers.nameManagement('gnmi_gnoi_gnsi');
    servers.offerSparePort();
    wrap(router.gnmi, 'set', (set, request, call) => {
      for (const { path, val } of request.update)
        if (path?.elem[1]?.name === 'grpc-servers' && path.elem.at(-1)?.name === 'config' && val)
          val.value = { case: 'jsonIetfVal', value: Buffer.from(JSON.stringify(routersOwn(decodeValue(val)))) };
      return set(request, call);
    });
    declareFullAccess(router);
  },
});

/** A new server needs TLS and a network instance, of which the router has only the default one. */
function routersOwn(settings: unknown): object {
  const { 'network-instance': instance, ...others } = settings as Record<string, unknown>;
  if ('port' in others && (instance !== 'DEFAULT' || others['transport-security'] !== true))
    throw invalid('a gRPC server needs a network-instance and transport-security');
  return others;
}
