import { describeDiagnoses, describeForecast, describeSettings } from '../doctor/describe.js';
import { problem } from '../doctor/diagnosis.js';
import { examine, type Examination } from '../doctor/examine.js';
import type { Intent } from '../doctor/forecast.js';
import { allOutlines, selectJourneys } from '../journey/catalog.js';
import { allWants } from '../journey/needs.js';
import { DEFAULT_OPTIONS, type Consent } from '../judging/options.js';
import { consentsFor } from '../planning/consents.js';
import { profileOf } from '../platforms/built-in/index.js';
import { styled } from '../report/terminal.js';
import { catalogueOf } from '../results/catalogue.js';
import { claimBench } from '../runner/bench.js';
import type { Claim } from '../runner/claim.js';
import { CannotJudge } from '../support/errors.js';
import { printable } from '../support/text.js';
import { platformOf } from '../testbed/dut-config.js';
import { EXIT } from './exit-codes.js';
import { watchForInterrupt } from './interrupt.js';
import { observerOf } from './news.js';
import { openTestbed } from './open-testbed.js';
import { print } from './output.js';
import { selectDuts } from './select-duts.js';

interface DoctorFlags {
  dut?: string[];
  journey?: string[];
  allow?: Consent[];
  slow: boolean;
  json: boolean;
  verbose: boolean;
}

/** What --json prints. */
export interface DoctorReport {
  formatVersion: 1;
  duts: (Examination & { name: string; platform: string; allow: Consent[] })[];
}

export async function doctor(testbedPath: string, flags: DoctorFlags): Promise<number> {
  const testbed = await openTestbed(testbedPath);
  const chosen = selectDuts(testbed, flags.dut);
  const journeys = await selectJourneys(flags.journey ?? ['*'], testbed.ownJourneys);
  const catalogue = catalogueOf(await allOutlines(testbed.ownJourneys), DEFAULT_OPTIONS.reading);
  const wants = await allWants();
  const interrupt = watchForInterrupt();
  const duts = await Promise.all(
    chosen.map(async ({ name, entry }) => {
      const options = { ...DEFAULT_OPTIONS, slow: flags.slow, allow: consentsFor(entry, flags.allow) };
      const examination = await examineDut(
        name,
        { entry, interrupt, observer: observerOf(name, flags.verbose) },
        { journeys, options, catalogue, wants },
      );
      const platform = platformOf(entry);
      if (!flags.json)
        print(
          styled('bold', `${printable(name)} (${platform})`),
          ...describeDiagnoses(examination.diagnoses, profileOf(platform, entry.profile).remedies),
          ...describeSettings(name, examination.settings),
          ...describeForecast(name, examination.forecast, hasProblem(examination)),
          '',
        );
      return { name, platform, allow: options.allow, ...examination };
    }),
  );
  if (flags.json) print(JSON.stringify({ formatVersion: 1, duts } satisfies DoctorReport, undefined, 2));
  if (interrupt.aborted) return EXIT.interrupted;
  return duts.some(hasProblem) ? EXIT.notJudged : EXIT.conforms;
}

function hasProblem({ diagnoses }: Examination): boolean {
  return diagnoses.some(({ status }) => status === 'problem');
}

async function examineDut(
  name: string,
  claim: Claim & { interrupt: AbortSignal },
  intent: Intent,
): Promise<Examination> {
  const { interrupt } = claim;
  try {
    const bench = await claimBench(claim);
    return await examine(name, bench, intent, interrupt).finally(() => bench.release());
  } catch (error) {
    if (!(error instanceof CannotJudge || interrupt.aborted)) throw error;
    return { diagnoses: [problem('device', (error as Error).message)] };
  }
}
