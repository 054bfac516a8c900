import { addressText, type Address } from '../../support/address.js';
import type { Memory } from '../../support/memory.js';
import { Deadline } from '../../support/waiting.js';
import type { SshCredential } from './handshake.js';
import type { LoginRefused } from './login-refused.js';

/** Many devices lock an account at its third failure in a row. */
const MOST_IN_A_ROW = 2;

interface History {
  hasWorked: boolean;
  inARow: number;
  latest?: { refusal: LoginRefused; rest: Deadline };
}

/** The SSH logins that a testbed gives. Their accounts outlive the run, so they must never be locked by it. */
class StandingLogins {
  private readonly credentials = new Set<string>();
  private readonly histories = new Map<string, History>();

  add(credential: SshCredential): void {
    this.credentials.add(identityOf(credential));
  }

  /** The earlier refusal, if the login must not be sent now. One that has never worked there is sent only once. */
  withheld(address: Address, credential: SshCredential): LoginRefused | undefined {
    const { hasWorked, inARow = 0, latest } = this.historyOf(address, credential) ?? {};
    return !hasWorked || (inARow >= MOST_IN_A_ROW && !latest?.rest.hasPassed) ? latest?.refusal : undefined;
  }

  isHopeless(address: Address, credential: SshCredential): boolean {
    const history = this.historyOf(address, credential);
    return history?.latest !== undefined && !history.hasWorked;
  }

  noteAdmitted(address: Address, credential: SshCredential): void {
    const history = this.historyOf(address, credential);
    if (history) Object.assign(history, { hasWorked: true, inARow: 0, latest: undefined });
  }

  noteRefused(address: Address, credential: SshCredential, refusal: LoginRefused, restMs: number): void {
    const history = this.historyOf(address, credential);
    if (history)
      Object.assign(history, { inARow: history.inARow + 1, latest: { refusal, rest: new Deadline(restMs) } });
  }

  private historyOf(address: Address, credential: SshCredential): History | undefined {
    if (!this.credentials.has(identityOf(credential))) return undefined;
    const key = `${addressText(address)} ${identityOf(credential)}`;
    if (!this.histories.has(key)) this.histories.set(key, { hasWorked: false, inARow: 0 });
    return this.histories.get(key);
  }
}

export function standingLoginsOf({ memory }: { memory: Memory }): StandingLogins {
  return memory.keep(StandingLogins, () => new StandingLogins());
}

function identityOf(credential: SshCredential): string {
  const {
    username,
    keyFile,
    agent,
    password,
  }: { username: string } & Partial<Record<'keyFile' | 'agent' | 'password', string>> = credential;
  return JSON.stringify([username, keyFile ?? agent ?? password]);
}
