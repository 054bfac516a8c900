import type { ClientChannel } from 'ssh2';
import { CannotJudge, ConnectionError } from '../../support/errors.js';
import { inSeconds } from '../../support/waiting.js';
import type { ClientContext } from '../context.js';
import type { Noting } from '../exchange.js';
import { addressText, type SocketEnds } from '../network.js';
import { Terminal } from '../terminal/terminal.js';
import { handshake, type Handshake, type SshCredential } from './handshake.js';
import { trustOf, type SshEndpoint } from './host-trust.js';

const PTY = { term: 'xterm', cols: 200, rows: 40 };

/** The server denied authentication. That is an answer, unlike a connection that failed. */
export class LoginRefused extends CannotJudge {
  readonly ends: SocketEnds;
  readonly methods: readonly string[];
  readonly submitted: string | undefined;

  constructor(username: string, { ends, methods, submitted }: Handshake) {
    const how = submitted ? `by ${submitted}` : `with the methods on offer (${methods.join(', ')})`;
    super(`SSH to ${addressText(ends.device)}: the login of "${username}" ${how} was refused`);
    this.ends = ends;
    this.methods = methods;
    this.submitted = submitted;
  }
}

export class PtyRefused extends CannotJudge {}

export async function logIn(
  endpoint: SshEndpoint,
  credential: SshCredential,
  context: ClientContext,
): Promise<SshConnection | LoginRefused> {
  const result = await handshake(endpoint, trustOf(endpoint), credential, context);
  const { ends, submitted = 'no method on offer', outcome } = result;
  const channel = `SSH to ${addressText(ends.device)}`;
  const how = 'certificate' in credential ? 'certificate' : submitted;
  context.exchange.note(
    'received',
    channel,
    () => `login of "${credential.username}" by ${how}, from ${addressText(ends.suite)}: ${outcome}`,
  );
  if (result.outcome === 'admitted') return new SshConnection(result, context);
  if (result.outcome === 'refused') return new LoginRefused(credential.username, result);
  throw new ConnectionError(
    `SSH to ${addressText(endpoint)}: the device offers no host key algorithm that the suite knows`,
  );
}

export class SshConnection {
  readonly ends: SocketEnds;

  constructor(
    private readonly handshake: Handshake,
    private readonly context: ClientContext,
  ) {
    this.ends = handshake.ends;
  }

  /** An interactive shell with a pty. */
  async openTerminal(): Promise<Terminal> {
    const channel = await this.openChannel((done) => this.handshake.client.shell(PTY, done));
    return new Terminal(channel, this.label, this.context);
  }

  async openSubsystem(name: string): Promise<ClientChannel> {
    const channel = await this.openChannel((done) => this.handshake.client.subsys(name, done));
    // Error output that is not read would use up the channel's window.
    channel.stderr.resume();
    return channel;
  }

  /** `exitStatus` is undefined if the device sent none, which it may. */
  async exec(command: string, noting?: Noting): Promise<{ output: string; exitStatus: number | undefined }> {
    let exitStatus: number | undefined;
    this.context.exchange.note('sent', this.label, () => `exec ${command}`);
    const channel = await this.openChannel((done) =>
      this.handshake.client.exec(command, (error, opened) => {
        // The status can arrive in the same packet burst as the reply.
        if (!error) opened.once('exit', (code: number | null) => (exitStatus = code ?? undefined));
        done(error, opened);
      }),
    );
    const output = await new Terminal(channel, this.label, this.context, noting).readToEnd();
    return { output, exitStatus };
  }

  /** Resolves once the device has seen the connection end, or had time to. */
  async close(): Promise<void> {
    const { client, socket } = this.handshake;
    if (socket.destroyed) return;
    const timer = setTimeout(() => socket.destroy(), this.context.deadlines.streamEnd);
    const closed = new Promise((resolve) => socket.once('close', resolve));
    client.end();
    await closed;
    clearTimeout(timer);
  }

  private get label(): string {
    return `SSH to ${addressText(this.ends.device)}`;
  }

  private async openChannel(
    request: (done: (error: Error | undefined, channel: ClientChannel) => void) => void,
  ): Promise<ClientChannel> {
    const { prompt } = this.context.deadlines;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error(`timed out: no session within ${inSeconds(prompt)}`)), prompt);
        request((error, channel) => (error ? reject(error) : resolve(channel)));
      });
    } catch (error) {
      const message = `${this.label}: ${(error as Error).message}`;
      const isRefusal = message.includes('pseudo-terminal') && this.handshake.socket.readable;
      throw isRefusal ? new PtyRefused(message) : new ConnectionError(message);
    } finally {
      clearTimeout(timer);
    }
  }
}
