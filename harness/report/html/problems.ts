import type { ExchangeEvent } from '../../clients/common/exchange.js';
import type { CheckResult, Finding, JourneyResult, Report } from '../../results/model.js';
import { counted } from '../../support/text.js';
import { placeOf, type Problem } from '../problems.js';
import { rerunCommand } from '../wording.js';
import { badge, el, facts, prose, table, tag, type Content, type Markup } from './markup.js';

const MAX_FINDINGS = 20;
const EVENTS_SHOWN = 80;

function anchorOf(report: Report, dut: Problem['dut'], journey: JourneyResult, check?: CheckResult): string {
  return `dut${report.duts.findIndex(({ name }) => name === dut.name) + 1}-${journey.id}${check ? `-${check.requirement}` : ''}`;
}

export function problemList(report: Report, problems: readonly Problem[]): Markup {
  const items = problems.map((problem) => problemItem(report, problem));
  return tag(
    'section',
    { id: 'problems' },
    el('h2', 'Failures, errors and warnings'),
    items.length > 0 ? items : el('p.quiet', 'There are none.'),
  );
}

/** A badge that leads to its problem, if it has one. */
export function linked(report: Report, problem: Problem | undefined, mark: Markup): Markup {
  return problem ? tag('a', { href: `#${problemAnchor(report, problem)}` }, mark) : mark;
}

function problemAnchor(report: Report, { dut, journeys, check }: Problem): string {
  return anchorOf(report, dut, journeys[0], check);
}

function problemItem(report: Report, problem: Problem): Markup {
  const { verdict, dut, journeys, check, misses: findings, cause = '' } = problem;
  const [journey] = journeys;
  const requirement = report.requirements.find(({ id }) => id === check?.requirement);

  const words = [
    dut.name,
    ...journeys.flatMap(({ id, title }) => [id, title]),
    check?.requirement,
    requirement?.statement,
    cause,
  ];

  return tag(
    'details.problem',
    { id: problemAnchor(report, problem), 'data-verdicts': verdict, 'data-words': words.join(' ').toLowerCase() },
    el(
      'summary',
      badge(verdict),
      el('span.what', check ? el('code', check.requirement) : cause),
      el('span.where', placeOf(problem)),
    ),
    el(
      'div.body',
      facts({
        Requirement: requirement && [el('b', `${requirement.level} `), prose(requirement.statement)],
        Source: requirement?.source,
        [journeys.length > 1 ? 'Journeys' : 'Journey']:
          journeys.length > 1 ? journeys.map(({ id }) => id).join(', ') : `${journey.id} ${journey.title}`,
        Deviation: verdict === 'known' && check?.reason,
        Rerun: el('code.command', rerunCommand(report, dut.name, journey.id)),
      }),
      findings.length > 0 &&
        table(
          'table.findings',
          ['For', 'Expected', 'Actual'],
          el('tbody', findings.slice(0, MAX_FINDINGS).map(findingRow)),
        ),
      findings.length > MAX_FINDINGS && el('p.quiet', `${findings.length - MAX_FINDINGS} more are in report.json.`),
      exchangeBefore(journey, findings[0]?.atMs),
    ),
  );
}

function findingRow({ subject, expected, actual }: Finding): Markup {
  return el('tr', el('td', subject), el('td', el('code', expected)), el('td.actual', el('code', actual)));
}

function exchangeBefore({ exchange = [] }: JourneyResult, atMs = Infinity): Content {
  const events = exchange.filter((event) => event.atMs <= atMs).slice(-EVENTS_SHOWN);
  const row = ({ atMs: time, direction, channel, text }: ExchangeEvent): Markup =>
    tag(
      'tr',
      { 'data-direction': direction },
      el('td', `${(time / 1000).toFixed(3)} s`),
      el('td', direction),
      el('td', channel),
      el('td', el('code', text)),
    );
  return (
    events.length > 0 &&
    el(
      'div.exchange',
      el('h3', `The last ${counted(events.length, 'event')} with the device before this`),
      table('table', ['Time', 'Way', 'Channel', 'Content'], el('tbody', events.map(row))),
    )
  );
}
