import { silent, type Mode } from '../cli/commands.js';
import { decodeValue } from '../gnmi/encoding.js';
import { declare, wrap } from '../seams/wrap.js';
import { SrLinuxModel } from './srlinux-model.js';
import { BASH, leave, setting, standIn, WITHOUT_ABBREVIATIONS, WITHOUT_DENIALS } from './stand-in.js';
import { candidateMode, forAdministrators } from './statements.js';

const prompt =
  (mode: string): Mode['prompt'] =>
  ({ hostname }) =>
    `\x1b[?7l--{ ${mode} }--[  ]--\n\x1b[0;1mA:${hostname()}#\x1b[0m `;

export const nokiaSrlinux = standIn({
  platform: 'nokia-srlinux',
  prompt: prompt('running'),
  errors: { syntax: 'Parsing Error: Unknown token', denial: () => 'Error: not allowed' },
  commands: ({ servers }) => [
    setting('environment cli-engine type basic'),
    setting('environment complete-on-space false'),
    ...(['authz', 'pathz'] as const).map((service) =>
      forAdministrators(
        silent(`tools system aaa authorization ${service}-policy remove`, ({ policies }) => policies[service].clear()),
      ),
    ),
    candidateMode({ enter: 'enter candidate private', prompt: prompt('candidate private'), commit: 'commit now' }, [
      [/set \/ system grpc-server (\S+) tls-profile (\S+)/, (name, profile) => servers.bind(name, profile)],
    ]),
    BASH,
    leave('quit'),
  ],
  abbreviates: false,
  adminRole: 'admin',
  concedes: { ...WITHOUT_DENIALS, ...WITHOUT_ABBREVIATIONS },
  configure(parts) {
    const { router, aaa, servers } = parts;
    const model = new SrLinuxModel(parts);
    wrap(router.gnmi, 'set', (set, request, call) => {
      const [{ path = request.delete[0], val } = {}] = request.update;
      const value = val && (decodeValue(val) as { role?: string });
      const username = path?.elem.find(({ key }) => key.username)?.key.username;
      if (path?.origin === 'native') model.set(path.elem, value);
      else if (username && value?.role && aaa.roles.has(value.role)) aaa.addUser(username, value.role);
      else return set(request, call);
      return {};
    });

    wrap(router.gnmi, 'get', (get, request, call) => {
      const [path] = request.path;
      if (path?.origin !== 'native') return get(request, call);
      const json = Buffer.from(JSON.stringify(model.get(path.elem) ?? {}));
      return { notification: [{ update: [{ path, val: { value: { case: 'jsonIetfVal' as const, value: json } } }] }] };
    });

    servers.nameManagement('mgmt');
    servers.refuseLeaf('transport-security');
    servers.offerSparePort();
    // As after the set-up of its container.
    declare(router, 'limits', { rpcsPerMinute: 65_000 });
  },
});
