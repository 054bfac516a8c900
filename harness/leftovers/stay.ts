// A run's time on a device that others may use: it starts only if no other run shows there, and says so itself meanwhile.
import { lateWritesOf } from '../clients/common/late-writes.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { Journal } from '../safety/journal.js';
import { stateOfRun } from '../safety/runs.js';
import { leftBehindOf, undoEntries, type LeftBehind } from '../safety/undoing.js';
import { CannotJudge } from '../support/errors.js';
import { findLeftovers, findMarks, isAmong, type Leftover, type Mark } from './leftovers.js';
import { RunMark } from './run-mark.js';
import { materialText, takenText } from './wording.js';

export interface Terms {
  over: { grpc: boolean; netconf: boolean };
  /** Starts beside test material, and beside the mark of a run that cannot be shown to be going. */
  despiteLeftovers: boolean;
}

export class Stay {
  private mark: RunMark | undefined;

  /** Throws if the device is not free. It changes nothing, but for removing the marks of runs that are over. */
  static async check(dut: Dut, journal: Journal, terms: Terms): Promise<Stay> {
    const { marks, material } = await findLeftovers(dut, terms.over);
    const stale: Mark[] = [];
    for (const mark of marks) {
      const state = await stateOfRun(mark.run);
      if (state === 'over') stale.push(mark);
      else if (state === 'going' || !terms.despiteLeftovers) throw new CannotJudge(takenText(mark.run, state));
    }
    if (material.length > 0 && !terms.despiteLeftovers) throw new CannotJudge(materialText(material));

    // A run that was killed between two journeys needs no `restore`. A mark that stays is found again by its name.
    const outcomes = await undoEntries(dut, new Journal(), [...journal.entries, ...stale]);
    journal.save([]);
    const keepsProfiles = outcomes.some(({ fate, description }) => fate === 'failed' && description.startsWith('SSL'));
    return new Stay(journal, terms, [...marks, ...material], keepsProfiles);
  }

  private constructor(
    private readonly journal: Journal,
    private readonly terms: Terms,
    private readonly found: readonly Leftover[],
    private readonly keepsProfiles: boolean,
  ) {}

  /** Marks the device. Throws if another run has done so at the same moment, and then leaves nothing. */
  async begin(dut: Dut): Promise<void> {
    if (!this.terms.over.grpc) return;
    const mark = (this.mark = new RunMark(this.journal, this.keepsProfiles));
    const rivalsIn = (marks: readonly Mark[]): string[] =>
      marks.flatMap((other) => (other.run === mark.run || this.wasThere(other) ? [] : other.run));
    let rivals = rivalsIn(await mark.place(dut));
    // Of two that see each other, the later name gives way. The other waits for that, since it may not have been seen.
    if (rivals.length > 0 && rivals.every((run) => run > mark.run))
      rivals = await dut.eventually(
        async () => rivalsIn(await findMarks(dut)),
        (left) => left.length === 0,
      );
    const [rival] = rivals;
    if (rival !== undefined)
      throw new CannotJudge(
        `another run has started on the device at the same time (its mark is ${rival}). Wait until it has ended`,
      );
  }

  async outliveReboot(dut: Dut): Promise<void> {
    await this.mark?.outliveReboot(dut);
  }

  /** Removes what a late write has left, and then the mark. */
  async end(dut: Dut): Promise<LeftBehind[]> {
    const strays = lateWritesOf(dut).hasHadAny ? await this.strays(dut) : [];
    for (const stray of strays) this.journal.add(stray);
    const leftBehind = leftBehindOf(await undoEntries(dut, this.journal, strays));
    return [...leftBehind, ...((await this.mark?.remove(dut)) ?? [])];
  }

  /** For a device that has stopped answering. */
  abandon(because: string): LeftBehind[] {
    return this.journal.entries.filter(isMark).map(({ description }) => ({ description, error: because }));
  }

  close(): void {
    this.mark?.expire();
  }

  private async strays(dut: Dut): Promise<Leftover[]> {
    const { material } = await findLeftovers(dut, this.terms.over);
    return material.filter(
      (item) => item.undo && !item.advice && !this.wasThere(item) && !isAmong(this.journal.entries, item),
    );
  }

  private wasThere({ description }: Leftover): boolean {
    return this.found.some((item) => item.description === description);
  }
}

export function isMark({ description }: Leftover): boolean {
  return TEST_NAMES.runMark.occursIn(description);
}
