import type { ClientContext } from '../clients/context.js';
import { logIn, LoginRefused, type SshConnection } from '../clients/ssh/connection.js';
import { handshake, type SshCredential } from '../clients/ssh/handshake.js';
import { trustOf, type SshEndpoint } from '../clients/ssh/host-trust.js';
import type { InstalledHostKeys } from '../safety/installed-host-keys.js';
import { poll } from '../support/waiting.js';

/** With pauses that double, this makes five attempts in all, which keeps clear of usual lockout limits. */
const FIRST_PAUSE_SHARE = 1 / 15;

/** The device's SSH server. */
export class DeviceSsh {
  constructor(
    private readonly configured: SshEndpoint,
    readonly installedHostKeys: InstalledHostKeys,
    private readonly context: ClientContext,
  ) {}

  /** One attempt. A refusal is returned; a connection that fails is thrown. */
  tryLogIn(credential: SshCredential): Promise<SshConnection | LoginRefused> {
    return logIn(this.endpoint, credential, this.context);
  }

  /** For a credential that should work. New ones can take a while to reach the SSH server. */
  async logIn(credential: SshCredential): Promise<SshConnection> {
    const result = await this.retry(
      () => this.tryLogIn(credential),
      (attempt) => !(attempt instanceof LoginRefused),
    );
    if (result instanceof LoginRefused) throw result;
    return result;
  }

  /** Like `Dut.eventually`, with few attempts. */
  retry<T>(attempt: () => Promise<T>, isAccepted: (result: T) => boolean): Promise<T> {
    const { deadlines, signal } = this.context;
    return poll(attempt, isAccepted, {
      ms: deadlines.settle,
      firstPauseMs: deadlines.settle * FIRST_PAUSE_SHARE,
      signal,
    });
  }

  /** The methods on offer to a user, and the host key of a usual connection. No credential is sent. */
  async greeting(username: string): Promise<{ methods: string[]; hostKey: Buffer | undefined }> {
    const { socket, methods, hostKey } = await handshake(
      this.endpoint,
      trustOf(this.endpoint),
      { username },
      this.context,
    );
    socket.destroy();
    return { methods, hostKey };
  }

  /** The key or certificate that the host proves to hold under these algorithms, trusted or not. No credential is sent. */
  async presentedHostKey(algorithms: readonly string[]): Promise<Buffer | undefined> {
    const trust = { algorithms, objection: () => undefined };
    const { socket, hostKey } = await handshake(this.endpoint, trust, { username: 'gnsi-conformance' }, this.context);
    socket.destroy();
    return hostKey;
  }

  private get endpoint(): SshEndpoint {
    return { ...this.configured, hostKeys: [...this.configured.hostKeys, ...this.installedHostKeys.lines] };
  }
}
