// Reads the SSH server's settings before a journey changes them, and again after each cancel.
import { sshServerUndo, type Change, type SshServerStep } from '../../../harness/kit/changes.js';
import type { Dut } from '../../../harness/kit/device.js';
import {
  allows,
  CannotJudge,
  Skip,
  Superseded,
  type JourneyContext,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';
import {
  aspectOf,
  DESCRIPTIONS,
  GLOME_ENABLED,
  kindOfAspect,
  noteRequest,
  readBaseline,
  willShow,
  type Aspect,
  type Baseline,
} from './host-baselines.js';
import type { HostChange } from './host-changes.js';
import type { Key } from './keys.js';

const { hostRollbackOnCancel, settingsRollback } = credentialz.rotate;

const HIDDEN_CAS: Change = {
  kind: 'ssh-server',
  description: 'any SSH user CA that was set outside gNSI, and so had no version, may have been replaced',
};

/** A rollback that did not show. */
export interface Lapse {
  row: Requirement;
  subject: string;
  seen: string;
  /** False if it only could not be read back, or if the row does not speak of it. */
  missesRow: boolean;
}

interface Watched {
  aspect: Aspect;
  baseline: Baseline;
  /** Absent for what the user has given away. */
  entry?: Change;
  /** Since the last cancel, whether the device accepted them or not. */
  sent: HostChange[];
}

/** What no longer has to be kept from harm, since `host-keys` allows that and it is listed already. */
function givenAway({ memory }: Dut): Set<Aspect> {
  return memory.keep(givenAway, () => new Set<Aspect>());
}

/** What has been waited for in vain before a cancel. */
function neverShown({ memory }: Dut): Set<Aspect> {
  return memory.keep(neverShown, () => new Set<Aspect>());
}

export class HostWatch {
  private readonly watched = new Map<Aspect, Watched>();

  /** `isStillTrusted` tries a certificate of that CA. */
  constructor(
    private readonly context: JourneyContext,
    private readonly isStillTrusted: (ca: Key) => Promise<boolean>,
  ) {}

  async beforeRequest(change: HostChange): Promise<void> {
    const { dut } = this.context;
    const aspect = aspectOf(change);
    if (!aspect || givenAway(dut).has(aspect)) return;
    const watched = this.watched.get(aspect) ?? { aspect, baseline: await readBaseline(dut, aspect, change), sent: [] };
    this.watched.set(aspect, watched);
    watched.sent.push(change);
    noteRequest(watched.baseline, change);
    this.journal(watched, watched.baseline);
  }

  /** A change that reaches the SSH server late would otherwise pass for one that has been undone. */
  async awaitEffects(accepted: readonly HostChange[]): Promise<void> {
    const { dut } = this.context;
    for (const watched of this.watched.values()) {
      const { aspect, baseline } = watched;
      const [step] = baseline;
      const change = accepted.findLast((other) => aspectOf(other) === aspect);
      if (!step || !change) continue;
      if (willShow(baseline, change) && !neverShown(dut).has(aspect)) {
        const hasShown = await dut.ssh.retry(async () => (await sight(dut, step)) !== undefined, Boolean);
        if (!hasShown) neverShown(dut).add(aspect);
      }
      if (step.do !== 'ssh-methods') continue;
      // A device may offer other methods than it was asked to.
      const offered = await dut.ssh.offeredMethods().catch(() => undefined);
      if (offered) step.made?.push(offered);
      this.journal(watched, baseline);
    }
  }

  /** What a Finalize will cost. The Finalize may be lost, so where the change is seen to show, the end of the journey looks again. */
  async journalLasting(accepted: readonly HostChange[]): Promise<void> {
    const { dut, changes } = this.context;
    for (const change of accepted) {
      const { lasting } = change;
      if (!lasting) continue;
      const aspect = aspectOf(change);
      const [unless] = (aspect && this.mayLose(aspect) && this.watched.get(aspect)?.baseline) || [];
      // A device may keep a CA and lose its version.
      const canTell = unless?.do === 'expect-host-key' || (unless?.do === 'expect-ssh-leaf' && unless.before !== '');
      const shows = canTell && typeof (await sight(dut, unless)) === 'string';
      changes.anticipate(shows ? { ...lasting, undo: [{ do: 'ssh-given-away', unless }] } : lasting);
    }
  }

  /** The undo of what can be put back stays in the journal. */
  noteFinalized(accepted: readonly HostChange[]): void {
    for (const aspect of accepted.flatMap((change) => aspectOf(change) ?? [])) {
      this.watched.delete(aspect);
      if (this.mayLose(aspect)) givenAway(this.context.dut).add(aspect);
    }
  }

  /** Lists what has stayed, and mends what can be mended. */
  async afterCancel(): Promise<Lapse[]> {
    const lapses: Lapse[] = [];
    for (const watched of [...this.watched.values()]) {
      const sent = watched.sent.splice(0);
      const lapse = sent.length > 0 ? await this.compare(watched, sent) : undefined;
      if (!lapse) continue;
      lapses.push(lapse);
      await this.giveUp(watched, sent);
    }
    return lapses;
  }

  private async compare(watched: Watched, sent: readonly HostChange[]): Promise<Lapse | undefined> {
    const { dut, changes } = this.context;
    const { aspect, baseline } = watched;
    const subject = `the ${aspect} after a cancel`;
    let lapse: Lapse | undefined;
    for (const step of baseline) {
      const found = await dut.ssh.retry(
        () => sight(dut, step),
        (result) => result === undefined || result instanceof Superseded,
      );
      if (found === undefined) continue;
      if (found instanceof Superseded) {
        if (watched.entry) changes.noteGone(watched.entry);
        this.watched.delete(aspect);
        break;
      }
      const row = step.do === 'expect-host-key' ? hostRollbackOnCancel : settingsRollback;
      if (found instanceof Error)
        return { row, subject, seen: `it could not be read back: ${found.message}`, missesRow: false };
      if (step.do === 'expect-ssh-leaf' && step.path === GLOME_ENABLED && step.before === 'false') step.clear = 'glome';
      lapse = { row, subject, seen: found, missesRow: aspect !== 'GLOME' };
      break;
    }

    // A version says little about the CA itself, and many devices serve none.
    const ca = sent.findLast(({ trusts }) => trusts)?.trusts;
    if (!ca || (this.mayLose(aspect) && !lapse) || !(await this.isStillTrusted(ca))) return lapse;
    const seen = 'a certificate of the test CA is still admitted';
    const [leaf] = baseline;
    const hadVersion = leaf?.do === 'expect-ssh-leaf' && leaf.before !== '';
    if (lapse && leaf?.do === 'expect-ssh-leaf' && !hadVersion) leaf.clear = 'user-cas';
    else this.journal(watched, [{ do: 'ssh-not-rolled-back', seen }]);
    if (!hadVersion && !this.mayLose(aspect)) changes.anticipate(HIDDEN_CAS);
    return { row: hostRollbackOnCancel, subject, seen, missesRow: true };
  }

  private async giveUp(watched: Watched, sent: readonly HostChange[]): Promise<void> {
    const { dut, changes } = this.context;
    const { aspect, baseline } = watched;
    this.watched.delete(aspect);
    if (this.mayLose(aspect)) {
      givenAway(dut).add(aspect);
      for (const { lasting } of sent) if (lasting) changes.anticipate(lasting);
    } else if (baseline.some((step) => step.do === 'expect-ssh-leaf' && step.clear)) this.journal(watched, baseline);
    // Users are turned away until then. A failure shows when it is tried again at the journey's end.
    if (aspect === 'login methods' && watched.entry) await orTrouble(changes.undoNow(dut, watched.entry));
  }

  private journal(watched: Watched, undo: SshServerStep[]): void {
    if (this.mayLose(watched.aspect) || undo.length === 0) return;
    const entry: Change = { kind: kindOfAspect(watched.aspect), description: DESCRIPTIONS[watched.aspect], undo };
    this.context.changes.replace(watched.entry, entry);
    watched.entry = entry;
  }

  private mayLose(aspect: Aspect): boolean {
    return (aspect === 'user CAs' || aspect === 'host keys') && allows(this.context.options.allow, 'host-keys');
  }
}

/** What still shows of a change, or why that cannot be told. */
async function sight(dut: Dut, step: SshServerStep): Promise<string | Error | undefined> {
  const found = await orTrouble(Promise.resolve(sshServerUndo(dut, step).look?.()));
  dut.signal.throwIfAborted();
  return found;
}

/** Turns what a device or another client can cause into a value. */
export async function orTrouble<T>(attempt: Promise<T>): Promise<T | Error> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof CannotJudge || error instanceof Skip || error instanceof Superseded) return error;
    throw error;
  }
}
