import type { CoverageStatus } from '../../clients/common/coverage.js';
import { GNSI_LEAVES, KEYCHAIN_LEAVES } from '../../results/coverage-targets.js';
import { coverageText } from '../../results/dut-coverage.js';
import type { DutResult, Report } from '../../results/model.js';
import { groupBy } from '../../support/collections.js';
import { badge, el, tag, type Content, type Markup } from './markup.js';

interface Entry {
  /** The elements that are still to be shown. */
  rest: string[];
  status: CoverageStatus;
  journeys: string[];
}

const JOURNEYS_NAMED = 4;
const COUNTED = new Set([...GNSI_LEAVES, ...KEYCHAIN_LEAVES]);

export function coverageSection({ duts }: Report): Markup {
  const legend = [
    badge('verified'),
    ' judged by a check, ',
    badge('exercised'),
    ' only read, written or called, ',
    badge('unsupported'),
    ' refused or absent, ',
    badge('untested'),
    ' never asked for.',
  ];
  return tag(
    'section',
    { id: 'coverage' },
    el('h2', 'Coverage, as observed on the wire'),
    el('p.quiet', legend),
    duts.map((dut) => dutTree(dut, duts.length === 1)),
  );
}

function dutTree({ name, coverage }: DutResult, isOpen: boolean): Markup {
  const paths = (isCounted: boolean): Entry[] =>
    coverage.paths
      .filter(({ path }) => COUNTED.has(path) === isCounted)
      .map((entry) => ({ ...entry, rest: entry.path.split('/').slice(1) }));
  const rpcs = coverage.rpcs.map((entry) => ({ ...entry, rest: entry.rpc.split('/').slice(1) }));
  return tag(
    'details.coverage',
    { open: isOpen },
    el('summary', el('span.what', el('b', name)), el('span.where', `${coverageText(coverage)} verified`)),
    el(
      'div.body',
      el('h3', 'gNSI and keychain leaves'),
      branches(paths(true), 2),
      el('h3', 'RPCs'),
      branches(rpcs, 0),
      el('h3', 'Other paths'),
      branches(paths(false), 0),
    ),
  );
}

function branches(entries: readonly Entry[], openLevels: number): Markup {
  const children = [...groupBy(entries, ({ rest }) => rest[0] ?? '')];
  return el(
    'ul.tree',
    children.map(([name, group]) =>
      node(
        name,
        group.map((entry) => ({ ...entry, rest: entry.rest.slice(1) })),
        openLevels,
      ),
    ),
  );
}

function node(name: string, entries: readonly Entry[], openLevels: number): Content {
  const [own, below] = [entries.filter(({ rest }) => rest.length === 0), entries.filter(({ rest }) => rest.length > 0)];
  const next = new Set(below.map(({ rest }) => rest[0]));
  // A chain without a fork is one line.
  if (own.length === 0 && next.size === 1)
    return node(
      `${name}/${[...next].join()}`,
      below.map((entry) => ({ ...entry, rest: entry.rest.slice(1) })),
      openLevels,
    );

  const verified = below.filter(({ status }) => status === 'verified').length;
  const summary = el(
    'summary',
    el('code', name),
    tag('meter', { value: verified, max: below.length, 'aria-hidden': 'true' }),
    el('span.quiet', `${verified}/${below.length}`),
  );
  return [
    own.map(({ status, journeys }) =>
      el('li.leaf', el('code', name), badge(status), el('span.quiet', journeyNames(journeys))),
    ),
    below.length > 0 &&
      el('li', tag('details', { open: openLevels > 0 && verified > 0 }, summary, branches(below, openLevels - 1))),
  ];
}

function journeyNames(ids: readonly string[]): string {
  return (
    ids.slice(0, JOURNEYS_NAMED).join(', ') +
    (ids.length > JOURNEYS_NAMED ? ` and ${ids.length - JOURNEYS_NAMED} more` : '')
  );
}
