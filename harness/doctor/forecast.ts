// A run on paper: each row holds unless a need of it is unmet, and the report's own assessment does the rest.
import type { Dut } from '../dut/dut.js';
import type { Journey } from '../journey/journey.js';
import { concerns, type Need, type Want } from '../journey/needs.js';
import { reasonToSkip, type Gaps } from '../journey/skipping.js';
import type { RunOptions } from '../judging/options.js';
import type { Requirement } from '../judging/requirement.js';
import { Accounts } from '../operations/accounts.js';
import type { Service } from '../platforms/schema.js';
import { assessDut } from '../results/assessment.js';
import type { Catalogue } from '../results/catalogue.js';
import type { AreaResult, CheckResult, Gap, MustCounts, Standing } from '../results/model.js';
import { Checklist, type EarlyEnd } from '../runner/checklist.js';
import { Changes } from '../safety/changes.js';
import { Journal } from '../safety/journal.js';
import { groupBy } from '../support/collections.js';
import { CannotJudge, Skip } from '../support/errors.js';
import { Memory } from '../support/memory.js';

/** The run that is asked about. */
export interface Intent {
  journeys: readonly Journey[];
  options: RunOptions;
  catalogue: Catalogue;
  wants: readonly Want[];
}

/** What the examination has found of the services. */
export interface Survey extends Gaps {
  /** Those that could not be reached. They are not tried again, since a refused login counts towards a lockout. */
  broken: Partial<Record<Service, CannotJudge>>;
}

/** Only MUST rows are foretold. */
export interface Forecast {
  must: MustCounts;
  areas: Omit<AreaResult, 'result'>[];
  gaps: Gap[];
  /** Each `cause` is something that only a change could tell. With the most rows first. */
  assumptions: Gap[];
  requirements: { id: string; outlook: (typeof OUTLOOKS)[Standing] }[];
}

const OUTLOOKS = {
  held: 'judged',
  failed: 'judged',
  'held-in-part': 'judged-in-part',
  observed: 'not-tried',
  'not-tried': 'not-tried',
  'does-not-apply': 'does-not-apply',
} as const;

interface Answer {
  obstacle?: EarlyEnd;
  assumptions: string[];
}

export async function forecast(dut: Dut, survey: Survey, intent: Intent): Promise<Forecast> {
  const { journeys, options, catalogue, wants } = intent;
  const ask = await asker(dut, options);
  const assumed: { text: string; row: string }[] = [];

  async function foretell(journey: Journey, row: Requirement, { check }: Checklist): Promise<void> {
    const answers: Answer[] = [];
    for (const want of wants.filter((candidate) => concerns(candidate, journey.id, row))) {
      const answer = await ask(want.need);
      if (answer.obstacle && !want.inPart) return skip(answer.obstacle);
      answers.push(answer);
    }
    check(row).holds(true, '', '');
    for (const { obstacle, assumptions } of answers) {
      if (obstacle) skip(obstacle);
      else assumed.push(...assumptions.map((text) => ({ text, row: row.id })));
    }

    function skip(obstacle: EarlyEnd): void {
      if (obstacle instanceof CannotJudge) check(row).cannotJudge(obstacle.message);
      else check(row).skip(obstacle);
    }
  }

  const results: { id: string; checks: CheckResult[] }[] = [];
  for (const journey of journeys) {
    const rows = journey.requirements.filter(({ level }) => level === 'MUST');
    const checklist = new Checklist(rows, options);
    // All that can be judged of a missing service is that it is missing, and that is no MUST.
    const skip = reasonToSkip({ ...journey, judgesPresence: false }, survey, options);
    const [end]: EarlyEnd[] = skip ? [skip] : journey.needs.flatMap((service) => survey.broken[service] ?? []);
    for (const row of end ? [] : rows) await foretell(journey, row, checklist);
    results.push({ id: journey.id, checks: checklist.results(end, (text) => dut.secrets.mask(text)) });
  }

  const { must, areas, gaps, requirements } = assessDut(results, survey.declared, catalogue);
  const mustIds = new Set(catalogue.requirements.flatMap(({ id, level }) => (level === 'MUST' ? id : [])));
  return {
    must,
    areas: areas.map(({ name, must }) => ({ name, must })),
    gaps,
    assumptions: [...groupBy(assumed, ({ text }) => text)]
      .map(([cause, uses]) => ({ cause, requirements: [...new Set(uses.map(({ row }) => row))].sort() }))
      .sort((a, b) => b.requirements.length - a.requirements.length),
    requirements: requirements.flatMap(({ id, standing }) =>
      mustIds.has(id) ? { id, outlook: OUTLOOKS[standing] } : [],
    ),
  };
}

/** Each need is asked once, and only if a row gets as far as wanting it. */
async function asker(dut: Dut, options: RunOptions): Promise<(need: Need) => Promise<Answer>> {
  const changes = new Changes(new Journal());
  await changes.close();
  const context = {
    dut,
    options,
    changes,
    accounts: new Accounts(dut, changes),
    check: new Checklist([], options).check,
  };
  const answers = new Memory();
  return (need) =>
    answers.once(need, async () => {
      const assumptions: string[] = [];
      try {
        await need({ ...context, assume: (text) => void assumptions.push(text) });
        return { assumptions };
      } catch (error) {
        dut.signal.throwIfAborted();
        if (error instanceof Skip || error instanceof CannotJudge) return { obstacle: error, assumptions };
        throw error;
      }
    });
}
