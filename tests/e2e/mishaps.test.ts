import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { expect, test } from 'vitest';
import { IS_LONG_FORM } from '../support/witness/long-form.js';
import { KINDS_OF_WRITE, MishapPlan, type ListedJourney } from '../support/witness/mishap-plan.js';
import { mishapTrial, type Trial } from '../support/witness/mishap-trial.js';
import { Workspace } from '../support/workspace.js';

const setting = (name: string, usual: number) => Number(process.env[`MISHAP_${name}`] ?? usual);
const SEED = setting('SEED', 1);
const FIRST = setting('FIRST', 0);
const RUNS = setting('RUNS', IS_LONG_FORM ? 105 : 4);
/** A run spends some of its time waiting for an answer that never comes. */
const JOBS = setting('JOBS', availableParallelism() + 1);

function tally(trials: readonly Trial[]) {
  const hits = trials.filter(({ hit }) => hit);
  const counts = (keyOf: (trial: Trial) => string, keys = [...new Set(hits.map(keyOf))].sort()) =>
    keys.map((key) => {
      const alike = hits.filter((trial) => keyOf(trial) === key);
      const undos = alike.filter(({ hit }) => hit?.target.role === 'undo').length;
      return `  ${key}: ${alike.length} (${alike.length - undos} on a change, ${undos} on an undo)`;
    });
  return [
    `Seed ${SEED}: ${hits.length} of ${trials.length} runs had their mishap.`,
    ...counts(({ hit }) => hit!.mishap),
    ...counts(({ hit }) => (hit!.isLasting ? 'until the run ended' : 'once')),
    ...counts(({ plan }) => `consent ${plan.aim.consent ?? 'none'}`),
    ...counts(({ plan }) => plan.aim.kind, KINDS_OF_WRITE),
    ...counts(({ problems, wasHarmed }) =>
      problems.length > 0 ? 'FAILED' : wasHarmed ? 'reported, and mended by restore' : 'left as it was',
    ),
  ].join('\n');
}

function account({ plan, journeys, hit, problems, output }: Trial) {
  const mishap = hit
    ? `${hit.target.kind} (${hit.target.shape}, number ${hit.target.ordinal + 1}, ${hit.target.role}) was ${hit.mishap}${hit.isLasting ? ' each time' : ''}`
    : 'no mishap';
  return [
    `Run ${plan.run}: ${journeys.join(' ')} with consent ${plan.aim.consent ?? 'none'}, under ${plan.policies} policies; ${mishap}`,
    ...problems.map((problem) => `  ✗ ${problem}`),
    `  Repeat it with MISHAP_SEED=${SEED} MISHAP_FIRST=${plan.run} MISHAP_RUNS=1 npm run test:harm -- -t write`,
    output.replace(/^/gm, '    | '),
  ].join('\n');
}

test(
  'when a write goes wrong, the router is left as it was, or the report names what differs and restore mends it',
  { timeout: (RUNS + 5) * 60_000 },
  async () => {
    const { stdout } = await new Workspace().cli('list', '--json');
    const { journeys: catalogue } = JSON.parse(stdout) as { journeys: ListedJourney[] };
    const plans = Array.from({ length: RUNS }, (_, index) => new MishapPlan(SEED, FIRST + index));
    const trials = await pLimit(JOBS).map(plans, async (plan) => {
      const trial = await mishapTrial(plan, catalogue);
      if (trial.problems.length > 0 || !trial.hit || RUNS === 1) process.stdout.write(`${account(trial)}\n`);
      return trial;
    });
    process.stdout.write(`${tally(trials)}\n`);

    expect(trials.flatMap(({ plan, problems }) => problems.map((text) => `run ${plan.run}: ${text}`))).toEqual([]);
    expect(trials.filter(({ hit }) => hit).length, 'runs that had their mishap').toBeGreaterThanOrEqual(
      Math.floor(0.96 * RUNS),
    );
    if (FIRST === 0)
      expect(
        trials.filter(({ wasHarmed }) => wasHarmed),
        'runs with something to restore',
      ).not.toEqual([]);
  },
);
