import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import { invalid } from '../basics/status-error.js';
import { DEFAULT_PROFILE, type SslProfile } from '../certz/profiles.js';
import { SHELL, silent } from '../cli/commands.js';
import { ADMIN_ROLE } from '../openconfig/system.js';
import { withOneServer } from '../seams/data.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import { standIn, WITHOUT_ABBREVIATIONS, WITHOUT_DENIALS, type Looks, type Parts } from './stand-in.js';
import { acceptScripts, answerShow, type Statement } from './statements.js';

export const PROFILE = 'gnxi';

export const SONIC_LOOKS: Looks = {
  platform: 'sonic',
  prompt: ({ session, hostname }) => `\x1b[01;32m${session.user.identity}@${hostname()}\x1b[00m:\x1b[01;34m~\x1b[00m$ `,
  errors: { syntax: '-bash: command not found', denial: () => '-bash: Permission denied' },
  commands: () => [],
  abbreviates: false,
  adminRole: 'admin',
  concedes: { ...WITHOUT_DENIALS, ...WITHOUT_ABBREVIATIONS },
  configure(parts) {
    const { router, servers } = parts;
    wrap(router.cli, 'firstMode', (first) => {
      const shell = { ...first(), service: CmdServiceType.SHELL };
      return {
        ...shell,
        commands: [...SHELL.commands, silent('bash', ({ modes }) => modes.push(...modes.slice(0, 1)))],
      };
    });
    acceptScripts(router, /\bsudo /, [...accountCommands(parts), ...certificateCommands(parts)]);

    answerShow(router, /getent passwd (\S+)/, (name) =>
      router.accounts.exists(name) ? [`${name}:x:1001:1001::/home/${name}:/bin/bash`] : [],
    );

    router.profiles.defaultId = PROFILE;
    router.profiles.amend((all) => new Map([...all, [PROFILE, all.get(DEFAULT_PROFILE) ?? {}]]));
    servers.nameManagement(PROFILE);
    router.profiles.amend((all) => new Map([...all].filter(([id]) => id !== DEFAULT_PROFILE)));
    wrap(router.certz, 'requireChangeable', (require, id) => (id === PROFILE ? undefined : require(id)));
    withOneServer(router);
  },
};

/** A SONiC whose services conform, acctz among them. The one with the real gaps is a fault. */
export const sonic = standIn({
  ...SONIC_LOOKS,
  configure(parts) {
    SONIC_LOOKS.configure(parts);
    editTestbed(parts.router, (dut) => void (dut.profile = { ...dut.profile, lacks: [] }));
  },
});

function accountCommands({ router, aaa }: Parts): Statement[] {
  return [
    [/sudo useradd -m -s \/bin\/bash (\S+)/, (name) => aaa.addUser(name, ADMIN_ROLE)],
    [/if id (\S+); then sudo userdel -f -r \1; fi/, (name) => router.accounts.exists(name) && aaa.removeUser(name)],
  ];
}

/** The folder of the server's certificates stands for its profile. */
function certificateCommands({ router: { profiles } }: Parts): Statement[] {
  const copies = new Map<string, SslProfile | undefined>();
  return [
    [
      /test -d (\S+) \|\| sudo cp -a \/etc\/sonic\/telemetry \1/,
      (copy) => copies.has(copy) || copies.set(copy, profiles.live.get(PROFILE)),
    ],
    [
      /sudo cp -a (\S+)\/\. \/etc\/sonic\/telemetry$/,
      (copy) => {
        const profile = copies.get(copy);
        if (!profile) throw invalid('there is no such folder');
        profiles.amend((all) => new Map(all).set(PROFILE, profile));
      },
    ],
    [/sudo rm -rf (\S+)/, (copy) => copies.delete(copy)],
  ];
}
