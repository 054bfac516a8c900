// The first screen: who conforms, and under what terms.
import { needText, type Difference, type Differences } from '../../results/compare.js';
import { coverageTotals } from '../../results/dut-coverage.js';
import { isLeftAsFound, leftAsText } from '../../results/left-as.js';
import { tally } from '../../results/marks.js';
import type { AreaResult, DutResult, Report } from '../../results/model.js';
import { groupBy } from '../../support/collections.js';
import { counted } from '../../support/text.js';
import { inSeconds } from '../../support/time.js';
import {
  claimOf,
  gapAreas,
  judgedFraction,
  judgedText,
  resultWords,
  scopeOf,
  sharedGaps,
  worstDutsFirst,
} from '../conclusions.js';
import { checksOf, consentsText, deviceText, leftoverPlace, leftoversOf, optionFlags } from '../wording.js';
import { badge, el, facts, table, tag, toneOf, type Content, type Markup } from './markup.js';

export function banner(report: Report): Markup {
  const { duts, result, complete, startedAt, durationMs } = report;
  const when = `${startedAt.slice(0, 16).replace('T', ' ')} UTC, in ${inSeconds(durationMs)}`;
  return tag(
    'header',
    { 'data-is': complete ? toneOf(result) : 'error' },
    el('p.eyebrow', 'gNSI conformance report'),
    el('h1', claimOf(duts), el('span.scope', ` ${scopeOf(duts)}`)),
    el('p', `Checks: ${tally(duts.flatMap(({ journeys }) => checksOf(journeys))) || 'none'}. Run on ${when}.`),
    !complete && el('p.notice', 'Incomplete: the run was interrupted.'),
  );
}

export function overview(report: Report): Markup {
  function row(dut: DutResult): Markup {
    const totals = coverageTotals(dut.coverage).map(({ name, verified, total }) =>
      el('small', el('b', `${verified}/${total}`), ` ${name}`),
    );
    return el(
      'tr',
      tag(
        'th',
        { scope: 'row' },
        dut.name,
        el('small', deviceText(dut)),
        dut.disposable && el('small', '(thrown away)'),
      ),
      el(
        'td',
        tag('strong', { 'data-is': toneOf(dut.result) }, resultWords(dut)),
        el('small', judgedText(dut.must)),
        el('small', `Consents: ${consentsText(report, dut)}`),
        dut.fingerprint && el('small', 'Device: ', el(isLeftAsFound(dut) ? 'span' : 'b', leftAsText(dut))),
      ),
      el(
        'td',
        el(
          'ul.areas',
          dut.areas.map((area) => areaTile(dut, area)),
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
      ['Device', 'Result', 'MUST rows judged, by area', 'Verified'],
      el('tbody', worstDutsFirst(report.duts).map(row)),
    ),
    terms(report),
  );
}

/** Tiles wrap where columns would not, so every area fits on a page. */
function areaTile(dut: DutResult, area: AreaResult): Markup {
  return tag(
    'li',
    { 'data-is': toneOf(area.result) },
    area.name,
    el('small', el('b', resultWords(dut, area))),
    area.result && el('small', judgedFraction(area.must)),
  );
}

export function gapList({ duts }: Report): Content {
  const isFleet = duts.length > 1;
  const rows = sharedGaps(duts).map(({ gap, names }) =>
    el(
      'tr',
      el('td', el('b', gap.requirements.length)),
      el('td', gap.cause),
      el('td', gapAreas(gap)),
      isFleet && el('td', names.join(', ')),
    ),
  );
  return (
    rows.length > 0 &&
    tag(
      'section',
      { id: 'gaps' },
      el('h2', 'MUST rows still open, by cause'),
      table('table.gaps', ['Rows', 'Cause', 'Areas', ...(isFleet ? ['On'] : [])], el('tbody', rows)),
    )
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
    Options: optionFlags(options).join(' ') || 'The defaults: a missed SHOULD only warns, and nothing slow was run',
    'Limited to': filters.filter(Boolean).join('; ') || undefined,
  });
}

export function leftBehind({ duts }: Report): Content {
  const leftovers = duts.flatMap((dut) => leftoversOf(dut).map((text) => ({ name: leftoverPlace(dut), text })));
  const rows = [...groupBy(leftovers, ({ text }) => text)].map(([text, group]) =>
    el('tr', el('td', text), el('td', group.map(({ name }) => name).join('; '))),
  );
  return rows.length > 0 && el('section', el('h2', 'Left behind'), table('table', ['What', 'On'], el('tbody', rows)));
}

export function againstBaseline({ regressions, fixes, needConsent = [] }: Differences): Markup {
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
  const listed = (some: readonly Difference[]): Content =>
    some.length > 0 && table('table', ['Where', 'Requirement', 'Was', 'Now'], el('tbody', some.map(row)));
  return el(
    'section',
    el('h2', `Against the baseline: ${counted(regressions.length, 'regression')}, ${fixes.length} fixed`),
    listed([...regressions, ...fixes]),
    needConsent.map((need) => [el('h3', needText(need)), listed(need.checks)]),
  );
}
