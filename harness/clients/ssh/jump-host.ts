import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline, type Duplex } from 'node:stream';
import { promisify } from 'node:util';
import { addressText, type Address } from '../../support/address.js';
import { ConnectionError, messageOf } from '../../support/errors.js';
import { Deadline, Doorbell } from '../../support/waiting.js';
import type { ClientContext, Route } from '../common/context.js';
import { handshake, type Handshake, type SshCredential } from './handshake.js';
import { trustOf, type SshEndpoint } from './host-trust.js';

export interface JumpEndpoint extends SshEndpoint {
  credential: SshCredential;
}

const LOOPBACK = '127.0.0.1';

/**
 * Carries connections through an SSH host. grpc-js needs a real socket, so each starts at a loopback port. It leads
 * nowhere until `attach` names its destination, which makes the port useless to other programs.
 */
export class JumpHost implements Route {
  private readonly arrivals = new Map<number | undefined, Socket>();
  private readonly bell = new Doorbell();
  private readonly server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => this.admit(socket));
  private session: Promise<Handshake> | undefined;

  /** Lasts until the context ends. */
  static async open(endpoint: JumpEndpoint, context: ClientContext): Promise<JumpHost> {
    const jumpHost = new JumpHost(endpoint, context);
    await jumpHost.logIn();
    await once(jumpHost.server.listen({ host: LOOPBACK, port: 0, signal: context.signal }), 'listening');
    return jumpHost;
  }

  private constructor(
    private readonly endpoint: JumpEndpoint,
    private readonly context: ClientContext,
  ) {}

  get entrance(): Address {
    return { host: LOOPBACK, port: (this.server.address() as AddressInfo).port };
  }

  async attach(socket: Socket, { host, port }: Address): Promise<void> {
    const { localPort } = socket;
    const { client } = await this.logIn();
    const forward = promisify(client.forwardOut.bind(client));
    const channel: Duplex = await forward(LOOPBACK, 0, host, port).catch((error: unknown) => {
      throw new ConnectionError(`the jump host could not connect (${messageOf(error)})`);
    });
    const deadline = new Deadline(this.context.deadlines.connect);
    while (!this.arrivals.has(localPort) && !socket.destroyed && !deadline.hasPassed) await this.bell.wait(deadline);
    const arrival = this.arrivals.get(localPort);
    if (!arrival) return void channel.destroy();
    channel.once('close', () => arrival.end());
    pipeline(arrival, channel, arrival, () => channel.destroy());
  }

  private admit(socket: Socket): void {
    const { remotePort } = socket;
    this.arrivals.set(remotePort, socket.unref());
    socket.on('error', () => socket.destroy()).once('close', () => this.arrivals.delete(remotePort));
    this.bell.ring();
  }

  /** Again if the host has hung up, but never after a refusal, which could lock the account. */
  private logIn(): Promise<Handshake> {
    return (this.session ??= this.newSession());
  }

  private async newSession(): Promise<Handshake> {
    const { endpoint, context } = this;
    const forget = (): void => void (this.session = undefined);
    const session = await handshake(endpoint, trustOf(endpoint), endpoint.credential, context).catch(
      (error: unknown) => {
        forget();
        throw new ConnectionError(`the jump host: ${messageOf(error).replaceAll(' ssh.', ' jumpHost.')}`);
      },
    );
    if (session.outcome !== 'admitted') {
      session.socket.destroy();
      throw new ConnectionError(
        `the jump host ${addressText(endpoint)} refused the login. Check jumpHost in the testbed`,
      );
    }
    session.socket.setKeepAlive(true, 30_000).once('close', forget);
    return session;
  }
}
