import { deviceOf } from '../dut/device.js';
import { Dut } from '../dut/dut.js';
import { restoreDevice } from '../leftovers/restoring.js';
import { isDisposable } from '../planning/consents.js';
import { leftoverText } from '../report/wording.js';
import type { Shard } from '../results/model.js';
import { claimBench } from '../runner/bench.js';
import type { Outcome } from '../safety/undoing.js';
import { CannotJudge, UsageError } from '../support/errors.js';
import { counted, printable } from '../support/text.js';
import type { DutEntry } from '../testbed/schema.js';
import { EXIT } from './exit-codes.js';
import { observerOf } from './news.js';
import { openTestbed } from './open-testbed.js';
import { print } from './output.js';
import { selectDuts } from './select-duts.js';

interface RestoreFlags {
  shard?: Shard;
  dut?: string[];
  discard: boolean;
  force: boolean;
}

interface Result {
  isClean: boolean;
  lines: string[];
}

export async function restore(testbedPath: string, flags: RestoreFlags): Promise<number> {
  const duts = selectDuts(await openTestbed(testbedPath), flags.dut, flags.shard);
  const outcomes = await Promise.all(
    duts.map(async ({ name, entry }) => {
      const { isClean, lines } = await restoreDut(name, entry, flags).catch((error: unknown): Result => {
        if (!(error instanceof CannotJudge || error instanceof UsageError)) throw error;
        return { isClean: false, lines: [error.message] };
      });
      print(...lines.map((line) => printable(`${name}: ${line}`)));
      return isClean;
    }),
  );
  return outcomes.every(Boolean) ? EXIT.conforms : EXIT.notJudged;
}

const NOTHING = 'nothing to restore';

async function restoreDut(name: string, entry: DutEntry, { discard, force }: RestoreFlags): Promise<Result> {
  if (isDisposable(entry)) return { isClean: true, lines: [NOTHING] };
  const bench = await claimBench({ entry, observer: observerOf(name) });
  const handles: Dut[] = [];
  const open = (): Dut => {
    const dut = new Dut({ ...bench, memory: deviceOf(bench.config).memory });
    handles.push(dut);
    return dut;
  };

  try {
    const { journal } = bench;
    if (discard) {
      const lines = journal.entries.map(({ description }) => `forgotten, not undone: ${description}`);
      journal.save([]);
      return { isClean: true, lines: lines.length > 0 ? lines : [NOTHING] };
    }
    const { outcomes, advice, unsearched } = await restoreDevice(open, journal, force);
    const remaining = journal.entries.length;
    const lines = [
      ...(outcomes.length > 0 ? outcomes.map(outcomeLine) : [NOTHING]),
      ...advice,
      ...(unsearched ? [`the device was not searched for test material, since ${unsearched}`] : []),
      ...(remaining > 0
        ? [`the journal keeps ${counted(remaining, 'change')}. Try again, or mend the device by hand and add --discard`]
        : []),
    ];
    return {
      isClean: outcomes.every(({ fate }) => fate !== 'failed'),
      lines: lines.map((line) => bench.secrets.mask(line)),
    };
  } finally {
    for (const dut of handles) dut.close();
    await bench.release();
  }
}

function outcomeLine({ description, fate, why }: Outcome): string {
  if (fate === 'undone') return `undone: ${description}`;
  if (fate === 'left alone') return `left alone: ${description}, since ${why ?? ''}`;
  return `left behind: ${leftoverText({ description, error: why })}`;
}
