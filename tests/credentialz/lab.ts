import type { RpcError } from '../../harness/clients/grpc/errors.js';
import { rejectionOf } from '../../harness/clients/grpc/rotation.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Accounts } from '../../harness/dut/accounts.js';
import { ACCOUNT_ROTATION, type AccountRotation } from '../../harness/dut/credentialz.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { Check, Checker, Judge } from '../../harness/journey/checks.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { missingConsent } from '../../harness/journey/options.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import type { AccountChange } from './account-changes.js';
import type { HostChange } from './host-changes.js';
import { HostDraft, type AnswerListener } from './host-draft.js';
import { newAcceptableKey } from './key-styles.js';
import { Authority, type Key, type Purpose } from './keys.js';

/** A journey's means of changing credentials. */
export class Lab {
  readonly dut: Dut;
  readonly accounts: Accounts;
  readonly check: Checker;
  readonly host: HostDraft;
  /** Why host changes cannot be finalized in this run, if they cannot. */
  readonly hostLimit: string | undefined;
  private readonly onAnswer: AnswerListener;

  /** With `responseRow`, each response is judged on whether it has the member of its request. */
  constructor(
    readonly context: JourneyContext,
    responseRow?: Requirement,
  ) {
    ({ dut: this.dut, accounts: this.accounts, check: this.check } = context);
    this.hostLimit = missingConsent(context.options, 'host-keys');
    this.onAnswer = (rpc, request, response) => {
      if (responseRow)
        this.check(responseRow, `a ${request ?? ''} request`)
          .on({ rpc })
          .equal(response, request);
    };
    this.host = new HostDraft(context, this.onAnswer);
  }

  /** Sends the changes on one stream, and leaves it open. Throws an RpcError if the device rejects one. */
  async stage(first: Pick<AccountChange, 'request'>, ...others: AccountChange[]): Promise<AccountRotation> {
    const { rotation, answer } = await this.dut.rotate(ACCOUNT_ROTATION, first.request);
    this.onAnswer(rotation.rpc, first.request.request?.case, answer.response.case);
    for (const { request } of others)
      this.onAnswer(rotation.rpc, request.request?.case, (await rotation.send(request)).response.case);
    return rotation;
  }

  async commit(first: Pick<AccountChange, 'request'>, ...others: AccountChange[]): Promise<void> {
    await (await this.stage(first, ...others)).finalize();
  }

  /** Sends a change and cancels it. Resolves to the device's rejection, if any. */
  offer(change: Pick<AccountChange, 'request'>): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(change));
  }

  /** Puts host changes in force: for good if the user has consented, and otherwise until `host.cancel`. */
  async applyToHost(...changes: HostChange[]): Promise<void> {
    for (const change of changes) await this.host.send(change);
    if (!this.hostLimit) await this.host.finalize();
  }

  /** For the effect of `applyToHost`. Its absence proves nothing while the change is not finalized. */
  onHost(check: Check): Judge {
    const { hostLimit } = this;
    if (!hostLimit) return check;
    return {
      row: check.row,
      skip: (reason) => check.skip(reason),
      holds(held, expected, actual) {
        if (held) check.holds(held, expected, actual);
        else check.skip(`expected ${expected}, but before finalize: ${actual}. A verdict ${hostLimit}`);
        return held;
      },
    };
  }

  /** Of a kind and in an encoding that the device takes. Call it while no rotation is open. */
  newKey(purpose: Purpose = 'user'): Promise<Key> {
    return newAcceptableKey(this, purpose);
  }

  async newAuthority(): Promise<Authority> {
    return new Authority(await this.newKey('ca'), await this.dut.clock.now());
  }

  /** For host certificates, whose CA the device need not know. */
  async newHostAuthority(): Promise<Authority> {
    return new Authority(
      { pair: await SshKeyPair.generate('ecdsa-p256'), encoding: 'base64 word' },
      await this.dut.clock.now(),
    );
  }
}

/** A login with a new certificate. The CA's own key pair serves as the user's, so it is of a kind that the device takes. */
export function certificateLogin(
  ca: Authority,
  username: string,
  principal: string,
  extensions?: Record<string, string>,
): SshCredential {
  const key = ca.key.pair;
  return { username, key, certificate: ca.certify('user', key.blob, principal, extensions) };
}

export function keyLogin(username: string, { pair }: Key): SshCredential {
  return { username, key: pair };
}
