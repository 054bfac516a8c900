import { requireAdmission } from '../dut/admission.js';
import { Dut } from '../dut/dut.js';
import { counted, printable } from '../report/text.js';
import { leftoverText } from '../report/wording.js';
import { claimBench } from '../runner/bench.js';
import { leftBehindOf, undoEntries } from '../safety/undoing.js';
import { CannotJudge, UsageError } from '../support/errors.js';
import { loadTestbed } from '../testbed/load.js';
import type { DutEntry } from '../testbed/schema.js';
import { EXIT } from './exit-codes.js';
import { print } from './output.js';
import { selectDuts } from './select-duts.js';

interface Outcome {
  isClean: boolean;
  lines: string[];
}

export async function restore(testbedPath: string, flags: { dut?: string[]; discard: boolean }): Promise<number> {
  const duts = selectDuts(await loadTestbed(testbedPath), flags.dut);
  const outcomes = await Promise.all(
    duts.map(async ({ name, entry }) => {
      const { isClean, lines } = await restoreDut(entry, flags.discard).catch((error: unknown): Outcome => {
        if (!(error instanceof CannotJudge || error instanceof UsageError)) throw error;
        return { isClean: false, lines: [error.message] };
      });
      print(...lines.map((line) => printable(`${name}: ${line}`)));
      return isClean;
    }),
  );
  return outcomes.every(Boolean) ? EXIT.conforms : EXIT.notJudged;
}

async function restoreDut(entry: DutEntry, discard: boolean): Promise<Outcome> {
  const nothing = { isClean: true, lines: ['nothing to restore'] };
  if (entry.embedded ?? entry.container) return nothing;
  const bench = await claimBench({ entry });
  const dut = new Dut(bench);
  try {
    const { journal } = bench;
    const { entries: changes } = journal;
    if (changes.length === 0) return nothing;
    if (discard) {
      for (const change of changes) journal.remove(change);
      return { isClean: true, lines: changes.map(({ description }) => `forgotten, not undone: ${description}`) };
    }
    // Once the device has answered, an undo waits out a restart of its server. If it has not, each undo says why.
    await requireAdmission(dut).catch(() => undefined);
    const outcomes = await undoEntries(dut, journal, changes);
    const leftBehind = leftBehindOf(outcomes);
    const remaining = journal.entries.length;
    return {
      isClean: !leftBehind.some(({ error }) => error),
      lines: [
        ...outcomes.flatMap(({ description, fate, why = '' }) =>
          fate === 'undone'
            ? `undone: ${description}`
            : fate === 'left alone'
              ? `left alone: ${description}, since ${why}`
              : [],
        ),
        ...leftBehind.map((item) => `left behind: ${leftoverText(item)}`),
        ...(remaining > 0
          ? [
              `the journal keeps ${counted(remaining, 'change')}. Try again, or mend the device by hand and add --discard`,
            ]
          : []),
      ],
    };
  } finally {
    dut.close();
    await bench.release();
  }
}
