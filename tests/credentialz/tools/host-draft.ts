import { hostRollbackOf, requireNoneStuck } from '../../../harness/kit/changes.js';
import { orRefusal, RpcError, type Ending } from '../../../harness/kit/grpc.js';
import {
  allows,
  requireConsent,
  restingOn,
  shown,
  Unmet,
  type JourneyContext,
  type NotTried,
} from '../../../harness/kit/journey.js';
import { HOST_ROTATION, type HostRequest, type HostRotation } from '../../../harness/kit/ssh.js';
import type { PublicKey, RotateHostParametersResponse } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { credentialz } from '../requirements.js';
import { orDeclined } from './blame.js';
import { BREAKS, rollbackRow, type Break } from './endings.js';
import { aspectOf, kindOfAspect } from './host-baselines.js';
import { caChange, type HostChange } from './host-changes.js';
import { HostWatch, type Lapse } from './host-watch.js';
import { decodeReturnedKey, type Key } from './keys.js';
import { ToolWatch } from './tool-watch.js';
import { noteWithdrawn } from './withdrawn-labels.js';

export type AnswerListener = (rpc: string, request: string | undefined, response: string | undefined) => void;

/** Skips what follows unless this run may change the SSH server's settings, if only until a cancel. */
export function requireHostChanges({ dut, options }: Pick<JourneyContext, 'dut' | 'options'>): void {
  // There is no exception for a device that shows no user CA: one that was set at its CLI has no version.
  requireConsent(options, 'ssh-server');
  if (allows(options.allow, 'host-keys')) return;
  const { failure } = hostRollbackOf(dut);
  if (failure) throw failure;
  requireNoneStuck(dut, 'ssh-server');
}

/**
 * A journey's only way to RotateHostParameters. Every request needs consent, even one that a sound device rejects.
 * Each change is provisional until `finalize`, which needs a further one.
 */
export class HostDraft {
  /** The member of the latest response. */
  lastResponse: string | undefined;
  /** The keys of the latest response, as the device sent them. */
  lastGenerated: PublicKey[] = [];
  private rotation: HostRotation | undefined;
  private accepted: { change: HostChange; request: HostRequest }[] = [];
  private readonly settings: HostWatch;
  private readonly tool: ToolWatch;
  /** Those of this journey that the host may have presented since the last cancel. */
  private testKeys: Buffer[] = [];

  /** `isStillTrusted` tries a certificate of that CA, while no rotation is open. */
  constructor(
    private readonly context: JourneyContext,
    private readonly onAnswer: AnswerListener,
    isStillTrusted: (ca: Key) => Promise<boolean>,
  ) {
    this.settings = new HostWatch(context, isStillTrusted);
    this.tool = new ToolWatch(context, async (ca, work) => {
      // Then the journey has finalized it.
      if (allows(context.options.allow, 'host-keys')) return work();
      try {
        await this.send(caChange(ca));
        return await work();
      } finally {
        await this.cancel();
      }
    });
  }

  get holdsChanges(): boolean {
    return this.accepted.length > 0;
  }

  /** Resolves to the keys that the device generated, if any. Throws the RpcError of the first form if all are rejected. */
  async send(change: HostChange): Promise<Buffer[]> {
    const rejections: RpcError[] = [];
    for (const request of change.forms) {
      const answer = await orRefusal(this.exchange(change, request));
      if (answer instanceof RpcError) {
        rejections.push(answer);
        continue;
      }
      const { response } = answer;
      if (request.request?.case === 'generateKeys' && response.case !== 'generateKeys') {
        const mismatch = {
          subject: 'a generateKeys request',
          expected: shown('generateKeys'),
          actual: shown(response.case),
        };
        throw new Unmet(credentialz.rotate.response, mismatch);
      }
      this.lastGenerated = response.case === 'generateKeys' ? response.value.publicKeys : [];
      const generated = this.lastGenerated.map((key) => decodeReturnedKey(key.publicKey).blob);
      const presents = [...(change.presents ?? []), ...generated];
      this.context.dut.ssh.installedHostKeys.trust(presents);
      this.testKeys.push(...generated);
      this.accepted.push({ change: { ...change, presents }, request });
      return generated;
    }
    throw rejections[0] as RpcError;
  }

  /** Sends the changes in turn. At the first that the device rejects, resolves to that answer, and the stream has ended. */
  async sendAll(changes: readonly HostChange[]): Promise<RpcError | undefined> {
    for (const change of changes) {
      const answer = await orDeclined(this.send(change));
      if (answer instanceof RpcError) return answer;
    }
    return undefined;
  }

  /** Whether the device accepts the change on a stream of its own. Call it after a rejection, which has ended the other. */
  async takesAlone(change: HostChange): Promise<boolean> {
    const { accepted } = this.take();
    const answer = await orRefusal(this.send(change));
    await this.cancel();
    this.accepted = accepted;
    return !(answer instanceof RpcError);
  }

  /** Sends the change on a second stream, whatever lock there is, and cancels that. Resolves to the rejection, if any. */
  async intrude(change: HostChange): Promise<RpcError | undefined> {
    await this.admit(change);
    return this.context.dut.openRotation(HOST_ROTATION).offer(change.forms[0]);
  }

  /** A stream that carries nothing but finalize. */
  async finalizeNothing(): Promise<Ending> {
    const { dut } = this.context;
    requireHostChanges(this.context);
    this.context.changes.admit('ssh-server');
    await dut.services.require(HOST_ROTATION.method);
    return dut.openRotation(HOST_ROTATION).finalize();
  }

  async finalize(): Promise<Ending | undefined> {
    const { dut, changes } = this.context;
    changes.admit('host-keys');
    const { rotation, accepted } = this.take();
    const made = accepted.map(({ change }) => change);
    dut.ssh.installedHostKeys.keep(made.flatMap(({ presents = [] }) => presents));
    await this.settings.journalLasting(made);
    this.tool.beforeFinalize(made);
    const ending = await rotation?.finalize();
    await this.settings.awaitEffects(made.filter(({ offers }) => offers));
    this.settings.noteFinalized(made);
    return ending;
  }

  /**
   * Shows that the device has rolled back. If it has not, resolves to the skip for whatever would rely on that.
   * `rejection` is for a stream that the journey has had the device end.
   */
  async cancel(how: Break = 'cancel'): Promise<NotTried | undefined> {
    const { dut } = this.context;
    const { rotation, accepted } = this.take();
    if (rotation) await this.settings.awaitEffects(accepted.map(({ change }) => change));
    await rotation?.abandon(how === 'rejection' ? 'cancel' : how);
    for (const { change } of accepted) if (change.labels) noteWithdrawn(dut, change.labels);
    const ending = rotation || how === 'rejection' ? how : undefined;
    const testKeys = this.testKeys.splice(0);
    const failure = this.noteLapses(await this.settings.afterCancel(), ending);
    // The next run, or `restore`, may meet them.
    if (failure) dut.ssh.installedHostKeys.keep(testKeys);
    const toolFailure = this.noteLapses(await this.tool.afterCancel(), ending);
    return failure ?? toolFailure;
  }

  /** For a change that the journey has seen outlast its cancel, by a sign that `cancel` does not have. */
  noteStayed(change: HostChange, failure: NotTried): void {
    const { dut, changes, options } = this.context;
    const rollback = hostRollbackOf(dut);
    if (change.lasting && allows(options.allow, 'host-keys')) changes.anticipate(change.lasting);
    else if (change.lasting && rollback.failure?.restsOn !== failure.restsOn) {
      const undo = [{ do: 'ssh-not-rolled-back' as const, seen: 'the change is still in force' }];
      changes.record({ ...change.lasting, kind: 'ssh-server', undo });
    }
    rollback.failure ??= failure;
  }

  /** Without an ending the device has ended the stream unasked, of which no row speaks. */
  private noteLapses(lapses: readonly Lapse[], ending: Break | undefined): NotTried | undefined {
    const lapse = lapses.find(({ row }) => row.level === 'MUST') ?? lapses[0];
    if (!lapse) return undefined;
    const { row, subject, seen, missesRow } = lapse;
    const failure =
      missesRow && ending
        ? new Unmet(rollbackRow(ending, row), {
            subject: subject.replace(BREAKS.cancel, BREAKS[ending]),
            expected: 'as before',
            actual: seen,
          })
        : restingOn(row, `${subject}: ${seen}`);
    hostRollbackOf(this.context.dut).failure ??= failure;
    return failure;
  }

  private take(): { rotation: HostRotation | undefined; accepted: HostDraft['accepted'] } {
    const { rotation, accepted } = this;
    this.rotation = undefined;
    this.accepted = [];
    return { rotation, accepted };
  }

  /** A rejection ends the stream and undoes what it held, so the next exchange sends that again first. */
  private async exchange(change: HostChange, request: HostRequest): Promise<RotateHostParametersResponse> {
    if (!this.rotation) for (const earlier of this.accepted) await this.transmit(earlier.change, earlier.request);
    return this.transmit(change, request);
  }

  private async transmit(change: HostChange, request: HostRequest): Promise<RotateHostParametersResponse> {
    const { dut } = this.context;
    await this.admit(change);
    const withinMs = request.request?.case === 'generateKeys' ? dut.deadlines.keyGeneration : undefined;
    const open = this.rotation;
    this.rotation = undefined;
    const { rotation, answer } = open
      ? { rotation: open, answer: await open.send(request, withinMs) }
      : await dut.rotate(HOST_ROTATION, request, withinMs);
    this.rotation = rotation;
    this.lastResponse = answer.response.case;
    this.onAnswer(rotation.rpc, request.request?.case, answer.response.case);
    return answer;
  }

  /** Journals how the server looks now, in case the device fails to roll back. */
  private async admit(change: HostChange): Promise<void> {
    requireHostChanges(this.context);
    this.context.changes.admit(kindOfAspect(aspectOf(change)));
    await this.context.dut.services.require(HOST_ROTATION.method);
    await this.settings.beforeRequest(change);
    await this.tool.beforeRequest(change);
    this.testKeys.push(...(change.presents ?? []));
  }
}
