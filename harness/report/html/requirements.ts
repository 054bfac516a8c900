// The view that a certifier hands over: every row of the catalogue, and how it stands on each device.
import type { Mark } from '../../results/marks.js';
import {
  areaOf,
  errorOf,
  isNotTried,
  type CheckResult,
  type DutResult,
  type Report,
  type ReportedRequirement,
  type Standing,
} from '../../results/model.js';
import { groupBy } from '../../support/collections.js';
import { counted } from '../../support/text.js';
import { areaNames, judgedText, resultWords, worstDutsFirst } from '../conclusions.js';
import type { Problem } from '../problems.js';
import { badge, el, prose, table, tag, toneOf, type Content, type Markup } from './markup.js';
import { noteList, notesOf } from './notes.js';
import { linked } from './problems.js';

const LEVELS = ['MUST', 'SHOULD', 'MAY', 'OPEN'];
const MAX_JOURNEYS_NAMED = 6;

const LOOKS: Record<Standing, [Mark, string]> = {
  failed: ['fail', 'failed'],
  'not-tried': ['partial', 'not tried'],
  'held-in-part': ['partial', 'held in part'],
  held: ['pass', 'held'],
  observed: ['observed', 'observed'],
  'does-not-apply': ['skip', 'does not apply'],
};

/** One row on one DUT. */
interface Entry {
  look: [Mark, string] | undefined;
  problem: Problem | undefined;
  journeys: string[];
  notes: string[];
}

export function requirementList(report: Report, problems: readonly Problem[]): Content {
  const duts = worstDutsFirst(report.duts);
  const lookUps = duts.map((dut) => entriesOf(dut, problems));
  const byArea = groupBy(report.requirements, ({ id }) => areaOf(id));

  function row({ id, level, statement, source }: ReportedRequirement): Markup {
    const entries = lookUps.map((lookUp) => lookUp(id));
    const journeys = [...new Set(entries.flatMap((entry) => entry.journeys))];
    const judgedBy = journeys.length > MAX_JOURNEYS_NAMED ? counted(journeys.length, 'journey') : journeys.join(', ');
    return tag(
      'tr.row',
      {
        'data-verdicts': [...new Set(entries.map(({ look }) => look?.[0]))].join(' '),
        'data-words': [id, level, statement, ...journeys].join(' ').toLowerCase(),
      },
      tag('th', { scope: 'row' }, el('code', id), el('small', level)),
      el(
        'td',
        prose(statement),
        el('small', 'Source: ', prose(source), judgedBy && `. Judged by ${judgedBy}`),
        noteList(entries.flatMap(({ notes }) => notes)),
      ),
      entries.map(({ look, problem }) => el('td', look && linked(report, problem, badge(...look)))),
    );
  }

  const areas = areaNames(report).map((name) => {
    const rows = (byArea.get(name) ?? []).toSorted((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
    return el(
      'details.area',
      el('summary', el('b.what', name), areaSummary(duts, name) ?? el('span.where', counted(rows.length, 'row'))),
      table(
        'table.standings',
        ['Requirement', 'Statement', ...duts.map((dut) => dut.name)],
        el('tbody', rows.map(row)),
      ),
    );
  });
  return (
    areas.length > 0 &&
    tag(
      'section',
      { id: 'requirements' },
      el('h2', 'Requirements'),
      el(
        'p.quiet',
        'The whole catalogue. A row is held if every journey that applies to the device tried it whole, and none found a miss.',
      ),
      areas,
    )
  );
}

/** Of several DUTs, the overview tells that. */
function areaSummary([dut, ...others]: readonly DutResult[], name: string): Content {
  const area = dut?.areas.find((candidate) => candidate.name === name);
  if (!dut || !area || others.length > 0) return undefined;
  return [area.result && el('span.where', judgedText(area.must)), badge(toneOf(area.result), resultWords(dut, area))];
}

function entriesOf(dut: DutResult, problems: readonly Problem[]): (id: string) => Entry {
  const standings = new Map(dut.requirements.map((row) => [row.id, row]));
  const own = problems.filter((problem) => problem.dut.name === dut.name);
  const checksByRow = groupBy(
    dut.journeys.flatMap(({ id, checks }) => checks.map((check) => ({ ...check, journey: id }))),
    ({ requirement }) => requirement,
  );
  return (id) => {
    const { standing, declared } = standings.get(id) ?? {};
    const checks = checksByRow.get(id) ?? [];
    const problem = standing === 'failed' ? own.find(({ check }) => check?.requirement === id) : undefined;
    const missed: Entry['look'] = declared
      ? ['known', 'failed, as declared']
      : problem?.verdict === 'warn'
        ? ['warn', 'missed']
        : undefined;
    return {
      look: missed ?? (standing && LOOKS[standing]),
      problem,
      journeys: checks.filter(({ verdict }) => verdict !== 'skip' && verdict !== 'error').map(({ journey }) => journey),
      notes: [...notesOf(checks), ...absenceNotes(dut, id, standing, checks)],
    };
  };
}

/** What no finding explains, since the journeys in question were not run. */
function absenceNotes(
  { gaps }: DutResult,
  id: string,
  standing: Standing | undefined,
  checks: readonly CheckResult[],
): string[] {
  if (standing === 'does-not-apply' && checks.length === 0)
    return ['does not apply: it needs a service that the device is declared to lack'];
  const isExplained = checks.some((check) => errorOf(check) ?? check.findings.some(isNotTried));
  if (isExplained || (standing !== 'not-tried' && standing !== 'held-in-part')) return [];
  const cause = gaps.find(({ requirements }) => requirements.includes(id))?.cause;
  return [`not tried: ${cause ?? 'a journey that judges it was not run'}`];
}
