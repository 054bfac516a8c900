import type { Socket } from 'node:net';
import ssh2, { type Algorithms, type AuthContext, type Connection, type ParsedKey, type ServerChannel } from 'ssh2';
import type { CredentialStore } from '../aaa/credentials.js';
import type { Accountant } from '../acctz/accountant.js';
import type { Cli } from '../cli/cli.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import type { NetconfServer } from '../netconf/server.js';
import { permissionsOf } from '../ssh-keys/key-options.js';
import { AccessCounters } from '../system/access-counters.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { endsOf, Port, type SocketEnds } from '../system/port.js';
import { serveChannel } from './channel.js';
import { PortForwarding } from './forwarding.js';
import type { SshAuthentication } from './key-authenticator.js';
import type { SshLogin } from './login.js';
import { certifiedHostKeys, signWithPlainAlgorithm } from './ssh2-certificates.js';

const LOGIN_GRACE_MS = 120_000;
const MAX_REFUSALS = 6;

interface Parts {
  chassis: Chassis;
  clock: Clock;
  credentials: CredentialStore;
  accountant: Accountant;
  cli: Cli;
  netconf: NetconfServer;
}

export class SshServer {
  readonly port: Port;
  readonly counters: AccessCounters;
  readonly forwarding = new PortForwarding();
  private terminals = 0;

  constructor(
    private readonly parts: Parts,
    readonly login: SshLogin,
  ) {
    this.port = new Port(parts.chassis, (socket) => this.accept(socket));
    this.counters = new AccessCounters(parts.clock);
    parts.chassis.on('up', () => this.counters.reset());
  }

  hostKeys(): ParsedKey[] {
    const { keys, certificates } = this.parts.credentials.live.host;
    const certified = keys.value.flatMap((key) => {
      const certificate = certificates?.value.findLast(({ keyBlob }) => keyBlob.equals(key.getPublicSSH()));
      return certificate ? certifiedHostKeys(key, certificate) : [];
    });
    return [...certified, ...keys.value];
  }

  finish(stream: ServerChannel, exitStatus: number): void {
    stream.exit(exitStatus);
    stream.end();
  }

  telemetry(): StateLeaf[] {
    const parent = ['system', 'ssh-server', 'state'];
    return [...state(parent, { enable: true }), ...state([...parent, 'counters'], this.counters.leaves())];
  }

  /** Each connection gets a Server of its own, with the host keys of that moment. */
  accept(socket: Socket, keys = this.hostKeys(), algorithms?: Algorithms): void {
    const ends = endsOf(socket);
    const grace = setTimeout(() => socket.destroy(), LOGIN_GRACE_MS);
    socket.once('close', () => clearTimeout(grace));
    const hostKeys = keys.map((key) => ({ key }));
    new ssh2.Server({ hostKeys, algorithms, ident: 'ReferenceRouter' }, (connection) => {
      signWithPlainAlgorithm(connection);
      connection.on('error', () => socket.end());
      connection.once('ready', () => clearTimeout(grace));
      this.authenticate(connection, ends);
    }).injectSocket(socket);
  }

  private authenticate(connection: Connection, ends: SocketEnds): void {
    let refusals = 0;
    const step = async (context: AuthContext): Promise<void> => {
      const user = await this.login.decide(context, ends.remoteAddress);
      const isAdmitted = user !== undefined && user.refusal === undefined;
      const isOnlyAsking = isAdmitted && context.method === 'publickey' && !context.signature;
      if (user && !isOnlyAsking) {
        this.counters.count(isAdmitted);
        this.parts.accountant.login({ user, ends });
        if (isAdmitted) this.serve(connection, user, ends);
      }
      if (isAdmitted) context.accept();
      else if (user && ++refusals >= MAX_REFUSALS) connection.end();
      else context.reject(this.login.methods());
    };
    connection.on('authentication', (context) => void step(context).catch(() => connection.end()));
  }

  private serve(connection: Connection, user: SshAuthentication, ends: SocketEnds): void {
    connection.once('close', () => this.parts.accountant.logout({ user, ends }));
    const host = { ...this.parts, newTty: () => `vty${this.terminals++}`, finish: this.finish.bind(this) };
    const permissions = user.permissions ?? permissionsOf([]);
    connection.on('session', (accept) => serveChannel(accept(), host, { user, ends }, permissions));
    this.forwarding.serve(connection, permissions);
  }
}
