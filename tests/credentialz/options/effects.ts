// Looks at what a login may do, against what a login without options may.
import type { Dut } from '../../../harness/kit/device.js';
import { NotApplicable, NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import { LoginRefused, Unanswered, type Privilege, type SshCredential } from '../../../harness/kit/ssh.js';
import { sshDoor } from '../tools/login-table.js';
import { admits, fateOf, NO_CONTROL } from '../tools/logins.js';
import { CommandSigns } from './forced-command.js';
import { only, PRIVILEGES, type Effect, type PrivilegeName, type Privileges } from './option-case.js';
import { Visit } from './visit.js';

/** A port that is unlikely to be in use on the device's loopback, and is below the usual ephemeral ones. */
export const LISTEN_PORT = 20_164;

/** The SSH server's own port, as the device knows it. */
export function openPortOf({ config }: Dut): number {
  return config.addressTranslation ? 22 : config.ssh.port;
}

export class Effects {
  /** With `commands`, it also runs the two commands by which a forced one is known. */
  static async learn(dut: Dut, plain: SshCredential, { commands = false } = {}): Promise<Effects> {
    const visit = new Visit(dut, plain, await dut.ssh.logIn(plain));
    const granted: PrivilegeName[] = [];
    for (const name of PRIVILEGES) {
      // A server that does not know a request may never answer it. It is not asked again.
      const isOffered = await isGranted(dut, visit, name).catch((error: unknown) => {
        if (error instanceof Unanswered && name !== 'pty') return false;
        throw error;
      });
      if (isOffered) granted.push(name);
    }
    const signs = commands
      ? await orSkip(CommandSigns.learn(dut, visit, granted.includes('pty')))
      : new NotTried('no command is run');
    await visit.close();
    return new Effects(dut, granted, signs);
  }

  private constructor(
    private readonly dut: Dut,
    private readonly granted: readonly PrivilegeName[],
    private readonly signs: CommandSigns | Skip,
  ) {}

  get unrestricted(): Privileges {
    return only(...this.granted);
  }

  /** Why this effect cannot be seen on the device, if it cannot. */
  obstacleTo(effect: Effect): Skip | undefined {
    if (effect === 'admitted' || effect === 'refused') return undefined;
    if (typeof effect === 'string') return this.signs instanceof Skip ? this.signs : undefined;
    if (this.granted.some((name) => name in effect)) return undefined;
    return new NotApplicable(`a key without options gets no ${Object.keys(effect).join(' and no ')} either`);
  }

  async look(
    login: SshCredential,
    effect: Effect,
    control: SshCredential,
  ): Promise<{ expected: string; actual: string }> {
    const { dut, signs } = this;
    if (effect === 'admitted' || effect === 'refused') {
      const isAdmitted = await sshDoor(dut, control)(login);
      if (isAdmitted === undefined) throw new NotTried(NO_CONTROL);
      return { expected: effect, actual: fateOf(isAdmitted) };
    }
    const names = typeof effect === 'string' ? [] : this.granted.filter((name) => name in effect);
    const expected = typeof effect === 'string' ? `the ${effect}` : describe(names, effect);
    const connection = await dut.ssh.tryLogIn(login);
    if (connection instanceof LoginRefused) {
      if (!(await admits(dut, control))) throw new NotTried(NO_CONTROL);
      return { expected, actual: 'the login is refused' };
    }
    const visit = new Visit(dut, login, connection);
    try {
      if (typeof effect !== 'string') {
        const seen: Privileges = {};
        for (const name of names) seen[name] = await isGranted(dut, visit, name);
        return { expected, actual: describe(names, seen) };
      }
      if (signs instanceof Skip) throw signs;
      if (effect === 'own command')
        return { expected, actual: (await signs.isForced(visit)) ? 'the forced command' : expected };
      return { expected, actual: (await signs.escapes(visit)).join('; ') || expected };
    } finally {
      await visit.close();
    }
  }
}

async function isGranted(dut: Dut, visit: Visit, name: PrivilegeName): Promise<boolean> {
  const privilege: Privilege =
    name === 'local forwarding'
      ? { open: openPortOf(dut) }
      : name === 'remote forwarding'
        ? { listen: LISTEN_PORT }
        : name;
  const answer = await visit.request(async (connection) => {
    const reply = await connection.ask(privilege);
    return reply === 'no channel' ? undefined : reply;
  });
  return answer === 'granted';
}

function describe(names: readonly PrivilegeName[], privileges: Privileges): string {
  return names.map((name) => (privileges[name] ? name : `no ${name}`)).join(', ') || 'a login';
}
