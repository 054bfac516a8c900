// The first screen: who conforms, and under what terms.
import { groupBy } from '../../support/collections.js';
import { inSeconds } from '../../support/waiting.js';
import type { Difference, Differences } from '../compare.js';
import { coverageTotals } from '../dut-coverage.js';
import { tally, worstFirst, worstOf, type DutResult, type Report } from '../model.js';
import { counted } from '../text.js';
import {
  areaNames,
  checksOf,
  conclusionOf,
  deviceText,
  headlineOf,
  journeysIn,
  leftoversOf,
  optionFlags,
} from '../wording.js';
import { badge, el, facts, table, tag, type Content, type Markup } from './markup.js';

export function banner(report: Report): Markup {
  const { duts, complete, startedAt, durationMs } = report;
  const when = `${startedAt.slice(0, 16).replace('T', ' ')} UTC, in ${inSeconds(durationMs)}`;
  return tag(
    'header',
    { 'data-is': complete ? worstOf(duts) : 'error' },
    el('p.eyebrow', 'gNSI conformance report'),
    el('h1', headlineOf(report)),
    el('p', `Checks: ${tally(duts.flatMap(({ journeys }) => checksOf(journeys))) || 'none'}. Run on ${when}.`),
    !complete && el('p.notice', 'Incomplete: the run was interrupted.'),
  );
}

export function overview(report: Report): Markup {
  const areas = areaNames(report);
  function row(dut: DutResult): Markup {
    const totals = coverageTotals(dut.coverage).map(({ name, verified, total }) =>
      el('small', el('b', `${verified}/${total}`), ` ${name}`),
    );
    return el(
      'tr',
      tag('th', { scope: 'row' }, dut.name, el('small', deviceText(dut))),
      el(
        'td',
        tag('strong', { 'data-is': dut.verdict }, conclusionOf(dut)),
        el('small', tally(checksOf(dut.journeys)).replace(/(?<=\d) /g, '\u00a0')),
      ),
      el(
        'td',
        el(
          'ul.areas',
          areas.map((area) => areaTile(dut, area)),
        ),
      ),
      el('td.totals', totals),
    );
  }
  return tag(
    'section',
    { 'aria-label': 'Devices' },
    table(
      'table.overview',
      ['Device', 'Result', 'Checks passed, by area', 'Verified'],
      el('tbody', worstFirst(report.duts).map(row)),
    ),
    terms(report),
  );
}

/** Tiles wrap where columns would not, so every area fits on a page. */
function areaTile(dut: DutResult, area: string): Markup {
  const journeys = journeysIn(dut, area);
  const checks = checksOf(journeys);
  const judged = checks.filter(({ verdict }) => verdict !== 'skip' && verdict !== 'observed');
  const passed = judged.filter(({ verdict }) => verdict === 'pass');
  const verdict = worstOf(journeys);
  return tag(
    'li',
    { 'data-is': verdict, title: tally(checks) },
    area,
    el('small', el('b', verdict), judged.length > 0 && ` ${passed.length}/${judged.length}`),
  );
}

function terms({ suiteVersion, specVersions, options, selection, testbed }: Report): Markup {
  const { journeys, duts, shard } = selection;
  const filters = [
    journeys && `journeys ${journeys.join(', ')}`,
    duts && `DUTs ${duts.join(', ')}`,
    shard && `shard ${shard.index}/${shard.count}`,
  ];
  return facts({
    Suite: `gnsi-conformance ${suiteVersion}, on ${testbed ?? 'the embedded reference router'}`,
    Specifications: Object.entries(specVersions)
      .map((pair) => pair.join(' '))
      .join(', '),
    Options:
      optionFlags(options).join(' ') ||
      'The defaults: a missed SHOULD only warns, and nothing disruptive or slow was run',
    'Limited to': filters.filter(Boolean).join('; ') || undefined,
  });
}

export function leftBehind({ duts }: Report): Content {
  const leftovers = duts.flatMap((dut) => leftoversOf(dut).map((text) => ({ name: dut.name, text })));
  const rows = [...groupBy(leftovers, ({ text }) => text)].map(([text, group]) =>
    el('tr', el('td', text), el('td', group.map(({ name }) => name).join(', '))),
  );
  return rows.length > 0 && el('section', el('h2', 'Left behind'), table('table', ['What', 'On'], el('tbody', rows)));
}

export function againstBaseline({ regressions, fixes }: Differences): Markup {
  const verdictCell = (verdict: Difference['after']): Markup =>
    el('td', verdict === 'absent' ? verdict : badge(verdict));
  const row = ({ dut, journey, requirement, before, after }: Difference): Markup =>
    el(
      'tr',
      el('td', `${dut}, ${journey}`),
      el('td', el('code', requirement)),
      verdictCell(before),
      verdictCell(after),
    );
  const rows = [...regressions, ...fixes].map(row);
  return el(
    'section',
    el('h2', `Against the baseline: ${counted(regressions.length, 'regression')}, ${fixes.length} fixed`),
    rows.length > 0 && table('table', ['Where', 'Requirement', 'Was', 'Now'], el('tbody', rows)),
  );
}
