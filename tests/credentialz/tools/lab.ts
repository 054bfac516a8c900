import type { Accounts, Dut } from '../../../harness/kit/device.js';
import { orRefusal, rejectionOf, RpcError, type Ending } from '../../../harness/kit/grpc.js';
import {
  missingConsent,
  NotTried,
  orSkip,
  Skip,
  type Checker,
  type JourneyContext,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { ACCOUNT_ROTATION, SshKeyPair, type AccountRotation, type SshCredential } from '../../../harness/kit/ssh.js';
import { requireTestAccounts, type AccountChange } from './account-changes.js';
import { charge } from './blame.js';
import type { HostChange } from './host-changes.js';
import { HostDraft, type AnswerListener } from './host-draft.js';
import { newAcceptableKey } from './key-styles.js';
import { Authority, type Key, type Purpose } from './keys.js';
import { admits, comesToRefuse } from './logins.js';

const NAMED_ACCOUNT_WILL_NOT_DO =
  "the profile has no way to make the admin account (profile.accounts.admin), and the testbed's own would lose its credentials for good";

/** A journey's means of changing credentials. */
export class Lab {
  readonly dut: Dut;
  readonly accounts: Accounts;
  readonly check: Checker;
  readonly host: HostDraft;
  /** Why host changes cannot be finalized in this run, if they cannot. */
  readonly hostLimit: NotTried | undefined;
  private readonly onAnswer: AnswerListener;
  private probeAccount: Promise<string | Skip> | undefined;

  /** With `responseRow`, each response is judged on whether it has the member of its request. */
  constructor(
    readonly context: JourneyContext,
    responseRow?: Requirement,
  ) {
    ({ dut: this.dut, accounts: this.accounts, check: this.check } = context);
    const limit = missingConsent(context.options, 'host-keys');
    this.hostLimit = limit === undefined ? undefined : new NotTried(limit);
    this.onAnswer = (rpc, request, response) => {
      if (responseRow)
        this.check(responseRow, `a ${request ?? ''} request`)
          .on({ rpc })
          .equal(response, request);
    };
    this.host = new HostDraft(context, this.onAnswer, (ca) => this.isStillTrusted(ca));
  }

  /** Runs a part of the journey that only these rows rest on. What it leaves provisional on the host is cancelled. */
  async part<T>(rows: readonly Requirement[], work: () => Promise<T>, subject?: string): Promise<T | undefined> {
    const result = await orSkip(work());
    await this.endHostChanges(rows[0]);
    if (!(result instanceof Skip)) return result;
    charge(this.check, rows, result, subject);
    return undefined;
  }

  /** Cancels them. A rollback that fails ends the run's host changes, which is noted under `row`. */
  async endHostChanges(row: Requirement | undefined): Promise<void> {
    const failure = await this.host.cancel();
    if (failure && row && this.hostLimit) this.check(row, 'further host changes').skip(failure);
  }

  requireOwnAccounts(): void {
    const { config, profile } = this.dut;
    if (config.accounts.admin && !profile.accounts.admin) throw new NotTried(NAMED_ACCOUNT_WILL_NOT_DO);
  }

  /** A throwaway account without credentials. */
  async newAccount(): Promise<string> {
    this.requireOwnAccounts();
    return this.accounts.createBare();
  }

  /** Sends the changes on one stream, and leaves it open. Throws an RpcError if the device rejects one. */
  async stage(
    first: Pick<AccountChange, 'request'>,
    ...others: Pick<AccountChange, 'request'>[]
  ): Promise<AccountRotation> {
    for (const { request } of [first, ...others]) requireTestAccounts(request);
    const { rotation, answer } = await this.dut.rotate(ACCOUNT_ROTATION, first.request);
    this.onAnswer(rotation.rpc, first.request.request?.case, answer.response.case);
    for (const { request } of others)
      this.onAnswer(rotation.rpc, request.request?.case, (await rotation.send(request)).response.case);
    return rotation;
  }

  async commit(first: Pick<AccountChange, 'request'>, ...others: Pick<AccountChange, 'request'>[]): Promise<Ending> {
    return (await this.stage(first, ...others)).finalize();
  }

  /** Sends a change and cancels it. Resolves to the device's rejection, if any. */
  offer(change: Pick<AccountChange, 'request'>): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(change));
  }

  /** Like `offer`, whatever lock there is. */
  intrude({ request }: Pick<AccountChange, 'request'>): Promise<RpcError | undefined> {
    requireTestAccounts(request);
    return this.dut.openRotation(ACCOUNT_ROTATION).offer(request);
  }

  /** Puts a host change in force: for good if the user has consented, and otherwise until `host.cancel`. */
  async applyToHost(change: HostChange): Promise<Ending | undefined> {
    const isStacked = this.host.holdsChanges;
    const answer = await orRefusal(this.host.send(change));
    if (!(answer instanceof RpcError)) return this.hostLimit ? undefined : this.host.finalize();
    // No source has a device take unrelated host changes on one stream.
    throw isStacked && this.hostLimit && (await this.host.takesAlone(change)) ? this.hostLimit : answer;
  }

  /** Of a kind and in an encoding that the device takes. Call it while no rotation is open. */
  newKey(purpose: Purpose = 'user'): Promise<Key> {
    return newAcceptableKey(this, purpose);
  }

  async newAuthority(): Promise<Authority> {
    return new Authority(await this.newKey('ca'), await this.dut.clock.tryNow());
  }

  /** For host certificates, whose CA the device need not know. */
  async newHostAuthority(): Promise<Authority> {
    return new Authority(
      { pair: await SshKeyPair.generate('ecdsa-p256'), encoding: 'base64 word' },
      await this.dut.clock.tryNow(),
    );
  }

  /** On an account without a principal list, since one could stand in HIBA's way. */
  private async isStillTrusted(key: Key): Promise<boolean> {
    const username = await (this.probeAccount ??= orSkip(this.newAccount()));
    if (username instanceof Skip) return false;
    const ca = new Authority(key, await this.dut.clock.tryNow());
    if (await comesToRefuse(this.dut, certificateLogin(ca, username, username))) return false;
    // Where any CA will do, it is not the rollback that keeps this one.
    const stranger = ca.withKey({ ...key, pair: await SshKeyPair.generate(key.pair.kind) });
    return !(await admits(this.dut, certificateLogin(stranger, username, username)));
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
