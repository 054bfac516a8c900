import { groupBy } from '../../support/collections.js';
import { worstFirst, worstOf, type CheckResult, type DutResult, type Report } from '../model.js';
import { checksOf, findingText, type Problem } from '../wording.js';
import { badge, el, prose, table, tag, type Markup } from './markup.js';
import { problemAnchor } from './problems.js';

const MAX_NOTES = 3;

/** A row for each journey, worst first, which opens to a row for each of its requirements. */
export function matrix(report: Report, problems: readonly Problem[]): Markup {
  const duts = worstFirst(report.duts);
  const byJourney = groupBy(
    duts.flatMap((dut) => dut.journeys),
    ({ id }) => id,
  );
  const statements = new Map(report.requirements.map(({ id, statement }) => [id, statement]));
  const problemsByDut = groupBy(problems, ({ dut }) => dut.name);

  function cell(dut: DutResult, id: string, requirement?: string): Markup {
    const journey = dut.journeys.find((candidate) => candidate.id === id);
    const result =
      requirement === undefined ? journey : journey?.checks.find((check) => check.requirement === requirement);
    if (!journey || !result) return el('td');
    const problem = problemsByDut
      .get(dut.name)
      ?.find(
        ({ journeys, check, verdict }) =>
          verdict === result.verdict && journeys.includes(journey) && (!check || !requirement || check === result),
      );
    return el(
      'td',
      problem ? tag('a', { href: `#${problemAnchor(report, problem)}` }, badge(result.verdict)) : badge(result.verdict),
    );
  }

  function requirementRow(id: string, [requirement, checks]: [string, CheckResult[]]): Markup {
    const notes = new Set(
      checks.flatMap(({ findings }) =>
        findings
          .filter(({ verdict }) => verdict !== 'pass')
          .map((finding) => `${finding.verdict}: ${findingText(finding)}`),
      ),
    );
    const more = notes.size > MAX_NOTES && el('small.note', `${notes.size - MAX_NOTES} more in report.json`);
    return tag(
      'tr.requirement',
      { hidden: true },
      tag(
        'th',
        { scope: 'row' },
        el('code', requirement),
        ` ${checks[0]?.level ?? ''}`,
        el('small', prose(statements.get(requirement) ?? '')),
        [...notes].slice(0, MAX_NOTES).map((note) => el('small.note', note)),
        more,
      ),
      duts.map((dut) => cell(dut, id, requirement)),
    );
  }

  const groups = worstFirst([...byJourney].map(([id, runs]) => ({ id, runs, verdict: worstOf(runs) }))).map(
    ({ id, runs }) => {
      const title = runs[0]?.title ?? '';
      const checks = [...groupBy(checksOf(runs), ({ requirement }) => requirement)];
      const words = [id, title, ...checks.map(([requirement]) => requirement), ...duts.map(({ name }) => name)]
        .join(' ')
        .toLowerCase();
      return tag(
        'tbody.journey',
        { 'data-verdicts': [...new Set(runs.map(({ verdict }) => verdict))].join(' '), 'data-words': words },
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
    },
  );
  return tag(
    'section',
    { id: 'journeys' },
    el('h2', 'Journeys'),
    table('table.matrix', ['Journey', ...duts.map(({ name }) => name)], groups),
  );
}
