import type { Profile } from '../../platforms/schema.js';
import { addressText, type Address } from '../../support/address.js';
import { CannotJudge } from '../../support/errors.js';
import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from '../common/context.js';
import { dial } from '../common/network.js';
import { logIn } from '../ssh/connection.js';
import type { SshEndpoint } from '../ssh/host-trust.js';
import { LoginRefused } from '../ssh/login-refused.js';
import { CliSession } from '../terminal/cli.js';
import { orLearnt } from '../terminal/learnt-prompt.js';
import { findPrompt, type PromptSearch } from '../terminal/prompts.js';
import { Terminal } from '../terminal/terminal.js';
import { withoutTelnet } from './telnet.js';

interface Login {
  username: string;
  password: string;
}

/** A terminal server's port: raw TCP or Telnet, or SSH with the terminal server's own login. */
export interface ConsoleEndpoint extends Address {
  ssh: { endpoint: SshEndpoint; login: Login } | undefined;
}

type Screen = 'login' | 'password' | 'cli';

/** The device's serial console. Hanging up does not end a session there, so every login needs its `logOut`. */
export class SerialConsole {
  readonly cli: CliSession;

  static async open(endpoint: ConsoleEndpoint, profile: Profile, context: ClientContext): Promise<SerialConsole> {
    if (!endpoint.ssh) {
      const stream = withoutTelnet(await dial('Console', endpoint, context));
      const terminal = new Terminal(stream, `Console at ${addressText(endpoint)}`, context);
      return new SerialConsole(terminal, profile, () => terminal.close());
    }
    const { username, password } = endpoint.ssh.login;
    const connection = await logIn(endpoint.ssh.endpoint, { username, password }, context);
    if (connection instanceof LoginRefused)
      throw new CannotJudge(`${connection.message}. Check console.ssh in the testbed`);
    return new SerialConsole(await connection.openTerminal(), profile, () => connection.close());
  }

  private constructor(
    private readonly terminal: Terminal,
    private readonly profile: Profile,
    readonly close: () => Promise<void> | void,
  ) {
    this.cli = new CliSession(terminal, profile.cli);
    // Until the suite logs in, the screen may show somebody else's session.
    terminal.noting = 'size';
  }

  /** At the login prompt. Resolves to whether the login led to a prompt. */
  async logIn({ username, password }: Login): Promise<boolean> {
    this.terminal.type(username);
    this.terminal.noting = 'content';
    // A login prompt that was still on its way is no answer to the name, and Enter could become an empty password.
    const counts = (screen: Screen): boolean =>
      screen !== 'login' || this.terminal.lines.some((line) => line.includes(username));
    const screen = await this.nextScreen('the password prompt', { counts, typed: username, presses: 'never' });
    if (screen !== 'password') return screen === 'cli';
    this.terminal.type(password);
    const isAdmitted = (await this.nextScreen('the answer to the login')) === 'cli';
    if (!isAdmitted) this.terminal.context.restraint.failures += 1;
    return isAdmitted;
  }

  async logOut(): Promise<void> {
    const loginPrompt = new RegExp(this.profile.console.loginPrompt);
    this.terminal.type(this.profile.cli.exit);
    // Some consoles show the next login prompt only after a key is pressed.
    await this.terminal.waitUntil(
      () => this.terminal.linesSince(0).some((line) => loginPrompt.test(line)),
      new Deadline(this.terminal.context.deadlines.streamEnd),
      'the logout',
    );
  }

  /** For a session of ours that an earlier connection may have left open. */
  async logOutIfLoggedIn(): Promise<void> {
    this.terminal.type('');
    if ((await this.nextScreen('a prompt')) === 'cli') await this.logOut();
  }

  private get prompts(): [Screen, RegExp][] {
    const { console, cli } = this.profile;
    return [
      ['login', new RegExp(console.loginPrompt)],
      ['password', new RegExp(console.passwordPrompt)],
      ['cli', orLearnt(cli.prompt, this.terminal.context)],
    ];
  }

  private get isAtLogin(): boolean {
    return new RegExp(this.profile.console.loginPrompt).test(this.terminal.lastLine);
  }

  private async nextScreen(what: string, search: Partial<PromptSearch<Screen>> = {}): Promise<Screen> {
    return (await findPrompt(this.terminal, { ...search, what, prompts: this.prompts, isOpening: true })).name;
  }

  async reachLoginPrompt(): Promise<void> {
    if (this.isAtLogin) return;
    // A serial line says nothing until it is spoken to, and may be halfway through someone's login.
    for (let presses = 0; presses < 3; presses++) {
      this.terminal.type('');
      const screen = await this.nextScreen('the login prompt', { presses: 'also if none shows' });
      if (screen === 'login') return;
      if (screen === 'cli') throw new CannotJudge('someone is logged in on the console. Log out there and run again');
    }
    throw new CannotJudge('the console keeps asking for a password. Check profile.console in the testbed');
  }
}
