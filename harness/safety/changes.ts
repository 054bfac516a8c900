import { RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import { CannotJudge, Irreparable, messageOf, Skip } from '../support/errors.js';
import type { Change, Journal } from './journal.js';
import { performStep } from './steps.js';

export interface LeftBehind {
  description: string;
  /** Why the undo failed. Absent for a change that has no way back, to which the user consented. */
  error?: string;
}

/** The only way for a journey to change a device: the undo is on disk before the change is sent. */
export class Changes {
  private readonly made: Change[] = [];
  private inFlight: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private readonly signs: { description: string; isGone: (dut: Dut) => Promise<boolean> }[] = [];

  constructor(private readonly journal: Journal) {}

  /** Journals the change, then takes the steps in order. */
  async make(change: Change, ...steps: (() => Promise<unknown>)[]): Promise<void> {
    this.anticipate(change);
    for (const [index, step] of steps.entries()) {
      this.requireOpen();
      try {
        await (this.inFlight = step());
      } catch (error) {
        // The device refused the very first step, so there is nothing to undo, and it might refuse the undo as well.
        if (index === 0 && (error instanceof RpcError || error instanceof Skip)) this.withdraw(change);
        throw error;
      }
    }
  }

  /** Journals a change that is about to be made by other means. With `last`, it is undone after all the others. */
  anticipate(change: Change, undone?: 'last'): void {
    this.requireOpen();
    if (!change.undo && this.made.some(({ description }) => description === change.description)) return;
    this.journal.add(change, undone);
    this.made.push(change);
  }

  /** For a change that turned out not to happen, or that the journey has undone itself. */
  withdraw(change: Change): void {
    this.journal.remove(change);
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
    const own = this.journal.changes.filter((change) => this.made.includes(change));
    const leftBehind = await undoChanges(
      dut,
      this.journal,
      own.filter((change) => urgencyOf(change) > 0),
    );
    for (const { description, isGone } of leftBehind.some(({ error }) => error) ? [] : this.signs) {
      const error = await dut
        .eventually(() => isGone(dut), Boolean)
        .then((gone) => (gone ? undefined : 'its effect still shows'), messageOf);
      if (error !== undefined) leftBehind.push({ description, error: dut.secrets.mask(error) });
    }
    return [
      ...leftBehind,
      ...(await undoChanges(
        dut,
        this.journal,
        own.filter((change) => urgencyOf(change) === 0),
      )),
    ];
  }

  private requireOpen(): void {
    if (this.isClosed) throw new CannotJudge('the journey has ended');
  }
}

/** What can keep other undos from reaching the device goes first: the management server's certificates, then policies. */
function urgencyOf({ undo = [] }: Change): number {
  return undo.some((step) => step.do === 'management-tls') ? 2 : Number(undo.some((step) => step.do === 'policy'));
}

/** By urgency, and otherwise newest first. A failure leaves its change in the journal, and does not stop the others. */
export async function undoChanges(dut: Dut, journal: Journal, changes: readonly Change[]): Promise<LeftBehind[]> {
  const leftBehind: LeftBehind[] = [];
  for (const change of changes.toReversed().sort((a, b) => urgencyOf(b) - urgencyOf(a))) {
    const { description, undo } = change;
    const errors: unknown[] = [];
    const keep = (error: unknown): void => void errors.push(error);
    for (const step of undo ?? []) await performStep(dut, step).catch(keep);
    try {
      if (errors.every((error) => error instanceof Irreparable)) journal.remove(change);
    } catch (error) {
      keep(error);
    }
    if (errors.length > 0) leftBehind.push({ description, error: dut.secrets.mask(errors.map(messageOf).join('; ')) });
    else if (!undo) leftBehind.push({ description });
  }
  return leftBehind;
}
