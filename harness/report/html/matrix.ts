import { checkMark, journeyMark, MARKS } from '../../results/marks.js';
import type { CheckResult, DutResult, Report } from '../../results/model.js';
import { groupBy } from '../../support/collections.js';
import { worstDutsFirst } from '../conclusions.js';
import type { Problem } from '../problems.js';
import { checksOf } from '../wording.js';
import { badge, el, prose, table, tag, type Markup } from './markup.js';
import { noteList, notesOf } from './notes.js';
import { linked } from './problems.js';

/** A row for each journey, worst first, which opens to a row for each of its requirements. */
export function matrix(report: Report, problems: readonly Problem[]): Markup {
  const duts = worstDutsFirst(report.duts);
  const byJourney = groupBy(
    duts.flatMap((dut) => dut.journeys),
    ({ id }) => id,
  );
  const statements = new Map(report.requirements.map(({ id, statement }) => [id, statement]));
  const problemsByDut = groupBy(problems, ({ dut }) => dut.name);

  function cell(dut: DutResult, id: string, requirement?: string): Markup {
    const journey = dut.journeys.find((candidate) => candidate.id === id);
    const own = journey?.checks.find((check) => check.requirement === requirement);
    if (!journey || (requirement !== undefined && !own)) return el('td');
    const mark = own ? checkMark(own) : journeyMark(journey);
    const problem = problemsByDut
      .get(dut.name)
      ?.find(
        ({ journeys, check, verdict }) =>
          verdict === mark && journeys.includes(journey) && (!check || !own || check.requirement === requirement),
      );
    return el('td', linked(report, problem, badge(mark)));
  }

  function requirementRow(id: string, [requirement, checks]: [string, CheckResult[]]): Markup {
    return tag(
      'tr.requirement',
      { hidden: true },
      tag(
        'th',
        { scope: 'row' },
        el('code', requirement),
        ` ${checks[0]?.level ?? ''}`,
        el('small', prose(statements.get(requirement) ?? '')),
        noteList(notesOf(checks)),
      ),
      duts.map((dut) => cell(dut, id, requirement)),
    );
  }

  const ranked = [...byJourney].map(([id, runs]) => {
    const marks = new Set(runs.map(journeyMark));
    return { id, runs, marks, rank: MARKS.findIndex((mark) => marks.has(mark)) };
  });
  const groups = ranked
    .sort((a, b) => a.rank - b.rank)
    .map(({ id, runs, marks }) => {
      const title = runs[0]?.title ?? '';
      const checks = [...groupBy(checksOf(runs), ({ requirement }) => requirement)];
      const words = [id, title, ...checks.map(([requirement]) => requirement), ...duts.map(({ name }) => name)]
        .join(' ')
        .toLowerCase();
      return tag(
        'tbody.journey',
        { 'data-verdicts': [...marks].join(' '), 'data-words': words },
        el(
          'tr',
          tag(
            'th',
            { scope: 'row' },
            tag('button', { type: 'button', 'aria-expanded': 'false' }, el('b', id), el('span', title)),
          ),
          duts.map((dut) => cell(dut, id)),
        ),
        checks.map((entry) => requirementRow(id, entry)),
      );
    });
  return tag(
    'section',
    { id: 'journeys' },
    el('h2', 'Journeys'),
    table('table.matrix', ['Journey', ...duts.map(({ name }) => name)], groups),
  );
}
