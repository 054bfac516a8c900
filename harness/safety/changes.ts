import { Unreadable } from '../clients/gnmi/reading.js';
import type { Dut } from '../dut/dut.js';
import { CannotJudge, messageOf, NotTried } from '../support/errors.js';
import type { ChangeForm, ChangeKind } from './change-kinds.js';
import { performStep } from './config-steps.js';
import type { Entry, Journal } from './journal.js';
import { Ledger } from './ledger.js';
import type { Permit } from './permit.js';
import { readPlace, textOfReading } from './places.js';
import { planRevert, type Recipe } from './revert-plan.js';
import { isOwnPlace, spotsOf, writtenPart, type RevertStep } from './revert-step.js';
import { NotShown } from './ssh-steps.js';
import { leftBehindOf, undoEntries, urgencyOf, type LeftBehind } from './undoing.js';
import { rehearseRemoval, requireChannel, requireNoneStuck } from './way-back.js';

export interface Change extends Entry {
  kind: ChangeKind;
}

/** A change that is written as steps. Its undo is derived from what the device shows first. */
export interface Planned extends Recipe, Omit<Change, 'undo'> {
  /** What the steps were filled in from, such as profile.accounts.admin. */
  source: string;
}

/** The only way for a journey to change a device: the undo is on disk before the change is sent, and stays until it is proven. */
export class Changes {
  private readonly made: Change[] = [];
  private inFlight: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private readonly signs: { description: string; isGone: (dut: Dut) => Promise<boolean> }[] = [];

  /** Without a permit any kind can be made, as by the run itself. */
  constructor(
    private readonly journal: Journal,
    private readonly permit?: Permit,
  ) {}

  /** Throws unless the journey has declared this and has its consent. Comes before whatever is done without an undo. */
  admit(form: ChangeForm): void {
    this.permit?.require(form);
  }

  /** Reads what the steps will touch, journals the way back, and takes them. A refusal is thrown. */
  async apply(dut: Dut, planned: Planned): Promise<Change> {
    const { change, revert } = await this.journalPlan(dut, planned);
    for (const step of planned.create) await this.take(() => performStep(dut, step));
    await this.noteEffect(dut, planned.source, revert);
    return change;
  }

  /** Like `apply`, for a thing that will be made by other means. */
  async prepare(dut: Dut, planned: Omit<Planned, 'create'>): Promise<Change> {
    return (await this.journalPlan(dut, { ...planned, create: [] })).change;
  }

  /** Journals the change, then sends it. Even a request that is refused may have had its effect, so the undo stays. */
  async make(change: Change, send: () => Promise<unknown>): Promise<void> {
    this.admit(change.kind);
    this.record(change);
    await this.take(send);
  }

  /** Journals a change that is about to be made by other means. With `last`, it is undone after all the others. */
  anticipate(change: Change, undone?: 'last'): void {
    // An entry without an undo only tells the user what stays, which must never go untold.
    if (change.undo) this.admit(change.kind);
    this.record(change, undone);
  }

  /** Journals what a faulty device has already done, so it is never refused. */
  record(change: Change, undone?: 'last'): void {
    this.requireOpen();
    if (!change.undo && this.made.some(({ description }) => description === change.description)) return;
    this.journal.add(change, undone);
    this.made.push(change);
  }

  /** For an undo that takes over all that an earlier one had to do. */
  replace(earlier: Change | undefined, change: Change): void {
    this.anticipate(change);
    if (earlier) this.journal.remove(earlier);
  }

  /** Only for a change of which the journey itself has seen that nothing is left. */
  noteGone(change: Change): void {
    this.journal.remove(change);
  }

  /** Undoes one change before the journey ends. If that fails, it is tried again then. */
  async undoNow(dut: Dut, change: Change): Promise<void> {
    const [failure] = leftBehindOf(await undoEntries(dut, this.journal, [change]));
    if (failure?.error) throw new CannotJudge(`${failure.description} could not be undone: ${failure.error}`);
  }

  /** Refuses further changes, and waits for the one under way: its undo must not overtake it. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.inFlight.catch(() => undefined);
  }

  /** For a policy, whose effect may outlast its undo for a moment. The other undos wait until it is gone. */
  outwait(description: string, isGone: (dut: Dut) => Promise<boolean>): void {
    this.signs.push({ description, isGone });
  }

  async undo(dut: Dut): Promise<LeftBehind[]> {
    for (const { description, kind } of this.made) Ledger.of(dut).kinds.set(description, kind);
    const own = this.journal.entries.filter((entry) => this.made.some((change) => change === entry));
    const undoing = async (isUrgent: boolean): Promise<LeftBehind[]> =>
      leftBehindOf(
        await undoEntries(
          dut,
          this.journal,
          own.filter((entry) => urgencyOf(entry) > 0 === isUrgent),
        ),
      );
    const leftBehind = await undoing(true);
    for (const { description, isGone } of leftBehind.some(({ error }) => error) ? [] : this.signs) {
      const error = await dut
        .eventually(() => isGone(dut), Boolean)
        .then((gone) => (gone ? undefined : 'its effect still shows'), messageOf);
      if (error !== undefined) leftBehind.push({ description, error: dut.secrets.mask(error) });
    }
    leftBehind.push(...(await undoing(false)));
    for (const change of this.made)
      if (change.undo && this.journal.entries.includes(change)) Ledger.of(dut).stuck.add(change.kind);
    return leftBehind;
  }

  private async journalPlan(dut: Dut, planned: Planned): Promise<{ change: Change; revert: RevertStep }> {
    const { kind, description, source, isNew, remove } = planned;
    this.requireOpen();
    this.admit(kind);
    requireNoneStuck(dut, kind);
    await requireChannel(dut, [...remove, ...(planned.shows ?? [])]);
    const revert = await planRevert(dut, planned).catch((error: unknown) => {
      if (!(error instanceof Unreadable || error instanceof NotShown)) throw error;
      const reason = `a change is not made, since its undo could not be read back (${source}): ${error.message}`;
      throw Object.assign(new NotTried(reason), { cause: error.cause });
    });
    if (isNew) await rehearseRemoval(dut, source, revert);
    const change = { kind, description, undo: [revert] };
    this.anticipate(change);
    Ledger.of(dut).note(spotsOf(revert));
    return { change, revert };
  }

  /** Journals how the device shows the change, so that its undo can tell it from a later one of the operator's. */
  private async noteEffect(dut: Dut, source: string, revert: RevertStep): Promise<void> {
    const { recipes } = Ledger.of(dut);
    if (!recipes.has(source)) recipes.set(source, false);
    for (const spot of spotsOf(revert)) {
      if (isOwnPlace(spot) && recipes.get(source)) continue;
      // Whatever keeps it from being read will show when it is undone.
      const reading = await readPlace(dut, spot.place).catch(() => undefined);
      if (reading === undefined || textOfReading(reading) === spot.before) continue;
      recipes.set(source, true);
      spot.made = [writtenPart(spot, reading) ?? ''];
      this.journal.save();
    }
  }

  private async take(send: () => Promise<unknown>): Promise<void> {
    this.requireOpen();
    await (this.inFlight = send());
  }

  private requireOpen(): void {
    if (this.isClosed) throw new CannotJudge('the journey has ended');
  }
}
