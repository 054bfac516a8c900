// report.html: one file that loads nothing, and reads well without its script.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Differences } from '../../results/compare.js';
import { MARKS } from '../../results/marks.js';
import type { Report } from '../../results/model.js';
import { DIST_ROOT } from '../../support/package.js';
import { headlineOf } from '../conclusions.js';
import { problemsOf } from '../problems.js';
import { coverageSection } from './coverage-tree.js';
import { fingerprints } from './fingerprints.js';
import { badge, el, Markup, tag } from './markup.js';
import { matrix } from './matrix.js';
import { againstBaseline, banner, gapList, leftBehind, overview } from './overview.js';
import { problemList } from './problems.js';
import { requirementList } from './requirements.js';
import { STYLES } from './styles.js';

export function reportHtml(report: Report, differences?: Differences): string {
  const problems = problemsOf(report.duts);
  const script = readFileSync(join(DIST_ROOT, 'harness/report/browser/behaviour.js'), 'utf8');
  const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
  const head = el(
    'head',
    tag('meta', { charset: 'utf-8' }),
    tag('meta', {
      'http-equiv': 'Content-Security-Policy',
      content: `default-src 'none'; style-src ${hashOf(STYLES)}; script-src ${hashOf(script)}`,
    }),
    tag('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    el('title', `gNSI conformance: ${headlineOf(report)}`),
    el('style', new Markup(STYLES)),
  );
  const main = el(
    'main',
    overview(report),
    differences && againstBaseline(differences),
    el(
      'div',
      filters(),
      problemList(report, problems),
      gapList(report),
      leftBehind(report),
      fingerprints(report),
      requirementList(report, problems),
      matrix(report, problems),
    ),
    coverageSection(report),
  );
  return `<!doctype html>\n${tag('html', { lang: 'en' }, head, el('body', banner(report), main, tag('script', { type: 'module' }, new Markup(script)))).source}\n`;
}

/** Hidden until the script runs, since it does nothing without it. */
function filters(): Markup {
  return tag(
    'form.filters',
    { role: 'search', hidden: true },
    tag('input', { type: 'search', placeholder: 'Search', 'aria-label': 'Search' }),
    MARKS.map((mark) => el('label', tag('input', { type: 'checkbox', value: mark }), badge(mark))),
    tag('output.quiet', { 'aria-live': 'polite' }),
  );
}
