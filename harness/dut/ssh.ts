import type { ClientContext } from '../clients/common/context.js';
import { pollSparingly } from '../clients/limits/sparing-poll.js';
import { logIn, requireHostKey, tryBeside, type SshConnection, type Trial } from '../clients/ssh/connection.js';
import { handshake, type Handshake, type SshCredential } from '../clients/ssh/handshake.js';
import { algorithmsFor, trustOf, type HostTrust, type SshEndpoint } from '../clients/ssh/host-trust.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import { standingLoginsOf } from '../clients/ssh/standing-logins.js';
import { CERTIFICATE_SUFFIX } from '../pki/ssh-certificates.js';
import { fingerprint } from '../pki/ssh-keys.js';
import { addressText } from '../support/address.js';
import { poll } from '../support/waiting.js';
import type { InstalledHostKeys } from './installed-host-keys.js';

export const NOBODY = { username: 'gnsi-conformance' };

const ALGORITHMS = ['ssh-ed25519', 'ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp521', 'rsa-sha2-512'];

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

  /** One attempt, with a control behind it that should work. */
  tryBeside(credential: SshCredential, control: SshCredential): Promise<Trial> {
    return tryBeside(this.endpoint, credential, control, this.context);
  }

  /** For a credential that should work. New ones can take a while to reach the SSH server. */
  async logIn(credential: SshCredential): Promise<SshConnection> {
    const result = await this.retry(
      () => this.tryLogIn(credential),
      (attempt) =>
        !(attempt instanceof LoginRefused) || standingLoginsOf(this.context).isHopeless(this.configured, credential),
    );
    if (result instanceof LoginRefused) throw result;
    return result;
  }

  /** Like `Dut.eventually`, with so few attempts that no account is locked before the last. */
  retry<T>(attempt: () => Promise<T>, isAccepted: (result: T) => boolean): Promise<T> {
    const { deadlines, signal, restraint } = this.context;
    return pollSparingly(
      attempt,
      isAccepted,
      { what: 'a change to show at login', ms: deadlines.settle, signal },
      restraint,
    );
  }

  /** The methods on offer, and the host key of a usual connection. No credential is sent. */
  async greeting(): Promise<{ methods: string[]; hostKey: Buffer | undefined }> {
    const result = await handshake(this.endpoint, trustOf(this.endpoint), NOBODY, this.context);
    result.socket.destroy();
    const { methods, hostKey } = requireHostKey(this.configured, result);
    return { methods, hostKey };
  }

  /** The key or certificate that the host proves to hold under these algorithms, trusted or not. No credential is sent. */
  async presentedHostKey(algorithms: readonly string[]): Promise<Buffer | undefined> {
    const { hostKey } = await this.greetAnyone(algorithms);
    this.context.exchange.note(
      'received',
      `SSH to ${addressText(this.configured)}`,
      () => `host key for ${algorithms.join()}: ${hostKey ? fingerprint(hostKey) : 'none'}`,
    );
    return hostKey;
  }

  /** Every key and certificate that the host proves to hold. */
  async presentedHostKeys(): Promise<Buffer[]> {
    const served: Buffer[] = [];
    let unasked = ALGORITHMS.flatMap((name) => [name, name + CERTIFICATE_SUFFIX]);
    // Asking for all that are left takes one handshake for each key, and not one for each algorithm.
    while (unasked.length > 0) {
      const blob = await this.presentedHostKey(unasked);
      if (!blob) break;
      served.push(blob);
      const taken = unasked.findIndex((name) => algorithmsFor(blob).includes(name));
      unasked = unasked.filter((_name, index) => index !== Math.max(taken, 0));
    }
    return served;
  }

  /** Whatever key the host presents, since a test key may have stayed. No credential is sent. */
  async offeredMethods(): Promise<string[]> {
    return (await this.greetAnyone(trustOf(this.endpoint).algorithms)).methods;
  }

  /** Waits until the host presents this key or certificate under its algorithm. Returns what it presented last. */
  awaitPresented(
    blob: Buffer,
    isAccepted = (presented: Buffer | undefined): boolean => presented?.equals(blob) ?? false,
  ): Promise<Buffer | undefined> {
    return this.retry(() => this.presentedHostKey(algorithmsFor(blob)), isAccepted);
  }

  /** After a reboot, SSH may be back later than gRPC. */
  async awaitServer(): Promise<void> {
    const { deadlines, signal } = this.context;
    const answers = (): Promise<boolean> =>
      this.presentedHostKey(trustOf(this.endpoint).algorithms).then(
        () => true,
        () => false,
      );
    await poll(answers, Boolean, {
      what: 'the SSH server to be back',
      ms: deadlines.reboot,
      signal,
      longestPauseMs: 5000,
    });
  }

  private async greetAnyone(algorithms: readonly string[]): Promise<Pick<Handshake, 'hostKey' | 'methods'>> {
    const trust: HostTrust = { algorithms, objection: () => undefined, isBlind: true };
    const { socket, hostKey, methods } = await handshake(this.endpoint, trust, NOBODY, this.context);
    socket.destroy();
    return { hostKey, methods };
  }

  private get endpoint(): SshEndpoint {
    return { ...this.configured, hostKeys: [...this.configured.hostKeys, ...this.installedHostKeys.lines] };
  }
}
