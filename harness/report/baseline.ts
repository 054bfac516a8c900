import { z } from 'zod';
import { UsageError } from '../support/errors.js';
import { readText } from '../support/files.js';
import { REPORT_VERSION, VERDICTS, type Verdict } from './model.js';

const MAX_REPORT_BYTES = 400 * 2 ** 20;

/** Only what a comparison needs, so that reports of later releases still fit. */
const comparableSchema = z.object({
  formatVersion: z.literal(REPORT_VERSION),
  duts: z.array(
    z.object({
      name: z.string(),
      journeys: z.array(
        z.object({ id: z.string(), checks: z.array(z.object({ requirement: z.string(), verdict: z.enum(VERDICTS) })) }),
      ),
    }),
  ),
});

export type Comparable = z.output<typeof comparableSchema>;

export interface Regression {
  dut: string;
  journey: string;
  requirement: string;
  before: Verdict | 'absent';
  after: Verdict | 'absent';
}

export function readBaseline(path: string): Comparable {
  const text = readText(path, MAX_REPORT_BYTES);
  const refuse = (problem: string): never => {
    throw new UsageError(`${path} cannot be the baseline: ${problem}. Give the report.json of an earlier run.`);
  };
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    refuse('it is not JSON');
  }
  const { data, error } = comparableSchema.safeParse(json);
  return (
    data ??
    refuse(`${error.issues[0]?.path.join('.') || 'its content'} is missing or not as in format ${REPORT_VERSION}`)
  );
}

/** What passed and no longer does, and what fails anew. DUTs and journeys that were not run are not compared. */
export function regressions(baseline: Comparable, current: Comparable): Regression[] {
  return current.duts.flatMap((dut) =>
    dut.journeys.flatMap((journey) => {
      const earlier =
        baseline.duts.find(({ name }) => name === dut.name)?.journeys.find(({ id }) => id === journey.id)?.checks ?? [];
      const ids = new Set([...earlier, ...journey.checks].map(({ requirement }) => requirement));
      return [...ids].flatMap((requirement): Regression[] => {
        const verdictIn = (checks: typeof earlier): Regression['before'] =>
          checks.find((check) => check.requirement === requirement)?.verdict ?? 'absent';
        const [before, after] = [verdictIn(earlier), verdictIn(journey.checks)];
        const isWorse = before !== after && (before === 'pass' || after === 'fail');
        return isWorse ? [{ dut: dut.name, journey: journey.id, requirement, before, after }] : [];
      });
    }),
  );
}
