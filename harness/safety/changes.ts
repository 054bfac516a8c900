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

  undo(dut: Dut): Promise<LeftBehind[]> {
    return undoChanges(
      dut,
      this.journal,
      this.journal.changes.filter((change) => this.made.includes(change)),
    );
  }

  private requireOpen(): void {
    if (this.isClosed) throw new CannotJudge('the journey has ended');
  }
}

/**
 * Newest first, but for the management server's certificates, which every undo over gRPC needs.
 * A failure leaves its change in the journal, and does not stop the others.
 */
export async function undoChanges(dut: Dut, journal: Journal, changes: readonly Change[]): Promise<LeftBehind[]> {
  const leftBehind: LeftBehind[] = [];
  const opensGrpc = ({ undo = [] }: Change): number => Number(undo.some((step) => step.do === 'management-tls'));
  for (const change of changes.toReversed().sort((a, b) => opensGrpc(b) - opensGrpc(a))) {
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
