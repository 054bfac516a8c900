import type { ClientChannel } from 'ssh2';
import { addressText, type Address } from '../../support/address.js';
import { CannotJudge, ConnectionError } from '../../support/errors.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import type { ClientContext } from '../common/context.js';
import type { Noting } from '../common/exchange.js';
import type { SocketEnds } from '../common/network.js';
import { Terminal } from '../terminal/terminal.js';
import { handshake, type Handshake, type SshCredential } from './handshake.js';
import { trustOf, type SshEndpoint } from './host-trust.js';
import { LoginRefused } from './login-refused.js';
import { askFor, type Privilege, type PrivilegeAnswer } from './privileges.js';
import { standingLoginsOf } from './standing-logins.js';

const PTY = { term: 'xterm', cols: 200, rows: 40 };

export class PtyRefused extends CannotJudge {}

export class Unanswered extends ConnectionError {}

export async function logIn(
  endpoint: SshEndpoint,
  credential: SshCredential,
  context: ClientContext,
): Promise<SshConnection | LoginRefused> {
  const { deadlines } = context;
  const standing = standingLoginsOf(context);
  const earlier = standing.withheld(endpoint, credential);
  if (earlier) return earlier;
  const result = await notedHandshake(endpoint, credential, context);
  if (result.outcome === 'admitted') {
    standing.noteAdmitted(endpoint, credential);
    return new SshConnection(result, context);
  }
  const refusal = new LoginRefused(credential.username, result);
  if (refusal.submitted !== undefined) standing.noteRefused(endpoint, credential, refusal, deadlines.settle);
  return refusal;
}

export interface Trial {
  isAdmitted: boolean;
  /** Whether the credential was sent. A password is not, unless the server asks for it. */
  wasSubmitted: boolean;
  /** Whether the control followed a refusal on the same connection, and was admitted. */
  hasControl: boolean;
}

/** Tries a credential, with a control behind it, and leaves again. */
export async function tryBeside(
  endpoint: SshEndpoint,
  credential: SshCredential,
  control: SshCredential,
  context: ClientContext,
): Promise<Trial> {
  const result = await notedHandshake(endpoint, credential, context, control);
  const { outcome, isControl = false, submitted } = result;
  await new SshConnection(result, context).close();
  const isIn = outcome === 'admitted';
  return { isAdmitted: isIn && !isControl, wasSubmitted: submitted !== undefined, hasControl: isIn && isControl };
}

async function notedHandshake(
  endpoint: SshEndpoint,
  credential: SshCredential,
  context: ClientContext,
  control?: SshCredential,
): Promise<Handshake> {
  const result = await handshake(endpoint, trustOf(endpoint), credential, context, control);
  const { ends, submitted = 'no method on offer', outcome, isControl } = result;
  const how = 'certificate' in credential ? 'certificate' : 'askAbout' in credential ? 'an unsigned query' : submitted;
  const fate = isControl ? `refused, and then a control ${outcome}` : outcome;
  context.exchange.note(
    'received',
    `SSH to ${addressText(ends.device)}`,
    () => `login of "${credential.username}" by ${how}, from ${addressText(ends.suite)}: ${fate}`,
  );
  return requireHostKey(endpoint, result);
}

export function requireHostKey(address: Address, result: Handshake): Handshake {
  if (result.outcome !== 'no host key') return result;
  const { mismatch = 'the device offers no host key algorithm that the suite knows' } = result;
  throw new ConnectionError(`SSH to ${addressText(address)}: ${mismatch}`);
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

  /** Starts a command, a subsystem or a shell with a pty. Undefined if the device refuses. */
  async tryStart(start: { command: string } | { subsystem: string } | 'shell'): Promise<Terminal | undefined> {
    const { client } = this.handshake;
    this.context.exchange.note('sent', this.label, () => `start ${JSON.stringify(start)}`);
    const channel = await this.answered(
      () =>
        new Promise<ClientChannel | undefined>((resolve) => {
          const done = (error: Error | undefined, opened: ClientChannel): void => resolve(error ? undefined : opened);
          if (start === 'shell') client.shell(PTY, done);
          else if ('command' in start) client.exec(start.command, done);
          else client.subsys(start.subsystem, done);
        }),
    );
    return channel && new Terminal(channel, this.label, this.context, 'size');
  }

  /** Asks for a privilege, and gives it back unused. */
  async ask(privilege: Privilege): Promise<PrivilegeAnswer> {
    const answer = (await this.answered(() => askFor(this.handshake.client, privilege))) ?? 'no channel';
    this.context.exchange.note('received', this.label, () => `request for ${JSON.stringify(privilege)}: ${answer}`);
    return answer;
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

  private awaiting<T>(answer: Promise<T>): Promise<T> {
    const { deadlines, signal } = this.context;
    return whileWaiting({ what: `an answer over ${this.label}`, ms: deadlines.prompt, signal }, answer);
  }

  /** Undefined if the device has hung up. */
  private async answered<T>(request: () => Promise<T>): Promise<T | undefined> {
    const { socket } = this.handshake;
    const { prompt } = this.context.deadlines;
    const isGone = (): boolean => !socket.readable || !socket.writable;
    if (isGone()) return undefined;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_resolve, reject) => {
      const cause = `${this.label}: timed out: no answer to a request within ${inSeconds(prompt)}`;
      timer = setTimeout(() => reject(new Unanswered(cause)), prompt);
    });
    const answer = await this.awaiting(Promise.race([request(), silence])).finally(() => clearTimeout(timer));
    return isGone() ? undefined : answer;
  }

  private async openChannel(
    request: (done: (error: Error | undefined, channel: ClientChannel) => void) => void,
  ): Promise<ClientChannel> {
    const { prompt } = this.context.deadlines;
    let timer: NodeJS.Timeout | undefined;
    try {
      const opening = new Promise<ClientChannel>((resolve, reject) => {
        timer = setTimeout(() => reject(new Error(`timed out: no session within ${inSeconds(prompt)}`)), prompt);
        request((error, channel) => (error ? reject(error) : resolve(channel)));
      });
      return await this.awaiting(opening);
    } catch (error) {
      const message = `${this.label}: ${(error as Error).message}`;
      const isRefusal = message.includes('pseudo-terminal') && this.handshake.socket.readable;
      throw isRefusal ? new PtyRefused(message) : new ConnectionError(message);
    } finally {
      clearTimeout(timer);
    }
  }
}
