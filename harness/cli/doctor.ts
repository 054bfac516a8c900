import { problem, type Diagnosis } from '../doctor/diagnosis.js';
import { examine, type Examination } from '../doctor/examine.js';
import { selectJourneys } from '../journey/catalog.js';
import type { Journey } from '../journey/journey.js';
import { DEFAULT_OPTIONS, type Consent, type RunOptions } from '../journey/options.js';
import { reasonToSkip } from '../journey/skipping.js';
import { profileOf } from '../platforms/index.js';
import type { Profile } from '../platforms/schema.js';
import { styled } from '../report/terminal.js';
import { counted, printable } from '../report/text.js';
import { claimBench } from '../runner/bench.js';
import { groupBy } from '../support/collections.js';
import { CannotJudge } from '../support/errors.js';
import { platformOf } from '../testbed/dut-config.js';
import { loadTestbed } from '../testbed/load.js';
import type { DutEntry } from '../testbed/schema.js';
import { EXIT } from './exit-codes.js';
import { watchForInterrupt } from './interrupt.js';
import { print } from './output.js';
import { selectDuts } from './select-duts.js';

interface DoctorFlags {
  dut?: string[];
  journey?: string[];
  allow?: Consent[];
  slow: boolean;
}

const COLOURS = { ok: 'green', note: 'yellow', problem: 'red' } as const;
const INDENT = ' '.repeat(23);

export async function doctor(testbedPath: string, flags: DoctorFlags): Promise<number> {
  const testbed = await loadTestbed(testbedPath);
  const duts = selectDuts(testbed, flags.dut);
  const journeys = await selectJourneys(flags.journey ?? ['*'], testbed.ownJourneys);
  const options = { ...DEFAULT_OPTIONS, slow: flags.slow, allow: flags.allow ?? [] };
  const interrupt = watchForInterrupt();
  const areWell = await Promise.all(
    duts.map(async ({ name, entry }) => {
      const examination = await examineDut(entry, interrupt);
      const platform = platformOf(entry);
      const { remedies } = profileOf(platform, entry.profile);
      print(
        styled('bold', `${printable(name)} (${platform})`),
        ...describe(examination.diagnoses, remedies),
        ...forecast(examination, journeys, options),
        '',
      );
      return examination.diagnoses.every(({ status }) => status !== 'problem');
    }),
  );
  if (interrupt.aborted) return EXIT.interrupted;
  return areWell.every(Boolean) ? EXIT.conforms : EXIT.notJudged;
}

async function examineDut(entry: DutEntry, interrupt: AbortSignal): Promise<Examination> {
  try {
    const bench = await claimBench({ entry, interrupt });
    return await examine(bench, interrupt).finally(() => bench.release());
  } catch (error) {
    if (!(error instanceof CannotJudge || interrupt.aborted)) throw error;
    return { diagnoses: [problem('device', (error as Error).message)] };
  }
}

/** Several gaps may have one remedy, which is shown once. */
function describe(diagnoses: readonly Diagnosis[], remedies: Profile['remedies']): string[] {
  const shown = new Set<string>();
  return diagnoses.flatMap(({ status, topic, text, gap }) => {
    const remedy = (gap && remedies[gap]) ?? [];
    const isNew = remedy.length > 0 && !shown.has(remedy.join('\n'));
    shown.add(remedy.join('\n'));
    return [
      `  ${styled(COLOURS[status], status.padEnd(8))} ${topic.padEnd(11)} ${printable(text)}`,
      ...(isNew
        ? [`${INDENT}To mend it on the device:`, ...remedy.map((line) => `${INDENT}  ${printable(line)}`)]
        : []),
    ];
  });
}

function forecast({ gaps }: Examination, journeys: readonly Journey[], options: RunOptions): string[] {
  if (!gaps) return ['', '  No journey can run until that is mended.'];
  const groups = [...groupBy(journeys, (journey) => reasonToSkip(journey, gaps, options)?.message ?? '')];
  return groups
    .sort(([a], [b]) => a.localeCompare(b))
    .flatMap(([reason, group]) => [
      '',
      `  ${counted(group.length, 'journey')} will ${reason ? `be skipped: ${reason}` : 'start, though a note above may skip their rows'}`,
      styled('gray', `    ${group.map(({ id }) => id).join(', ')}`),
    ]);
}
