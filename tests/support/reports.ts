// Reports made from findings alone, without a device.
import type { Cause, Fingerprint } from '../../harness/fingerprint/result.js';
import { journey, type Journey } from '../../harness/journey/journey.js';
import { DEFAULT_OPTIONS } from '../../harness/judging/options.js';
import { must, open, should } from '../../harness/judging/requirement.js';
import { catalogueOf } from '../../harness/results/catalogue.js';
import { withDeviations } from '../../harness/results/deviations.js';
import {
  checkResult,
  journeyVerdict,
  worstResult,
  type Finding,
  type JourneyResult,
  type Report,
} from '../../harness/results/model.js';
import { dutResult } from '../../harness/runner/dut-result.js';
import type { DutEntry } from '../../harness/testbed/schema.js';

export const PASS: Finding = { verdict: 'pass' };
export const FAIL: Finding = { verdict: 'fail', expected: '1', actual: '2' };
export const ERROR: Finding = { verdict: 'error', reason: 'no answer' };
export const NOT_TRIED: Finding = { verdict: 'skip', skip: 'not-tried', reason: 'needs --allow policies' };
export const DOES_NOT_APPLY: Finding = { verdict: 'skip', skip: 'does-not-apply', reason: 'it has no such feature' };

const row = (level: typeof must, id: string) => level(id, `The statement of ${id}.`, 'proto');
const steps = () => Promise.resolve();
const shared = row(must, 'authz.shared');

const JOURNEYS: Journey[] = [
  journey(
    'A',
    {
      title: '',
      needs: ['authz'],
      requirements: [shared, row(must, 'authz.own'), row(should, 'authz.advice'), row(open, 'authz.open')],
    },
    steps,
  ),
  journey('B', { title: '', needs: ['authz', 'ssh'], requirements: [shared] }, steps),
  journey('K', { title: '', needs: ['keychain'], requirements: [row(must, 'keychain.one')] }, steps),
];

/** By journey and row. A journey that is not named was left out, and a listed row that is not named has held. */
export type Findings = Record<string, Record<string, Finding[]>>;

export function reportOf(findings: Findings, entry: DutEntry = {}, options = DEFAULT_OPTIONS): Report {
  const catalogue = catalogueOf(JOURNEYS, options.reading);
  const results = JOURNEYS.filter(({ id }) => id in findings).map(({ id, title, requirements }): JourneyResult => {
    const usual = requirements.map(({ id: name, level }) => [
      name,
      [level === 'OPEN' ? { verdict: 'observed' } : PASS],
    ]);
    const rows = { ...(Object.fromEntries(usual) as Findings[string]), ...findings[id] };
    const checks = Object.entries(rows).map(([name, own]) =>
      checkResult(name, catalogue.requirements.find((known) => known.id === name)?.level ?? 'MUST', own),
    );
    const result = {
      id,
      title,
      checks,
      leftBehind: [],
      startedAt: '2026-01-01T00:00:00Z',
      durationMs: 1,
      coverage: { paths: [], rpcs: [] },
    };
    return withDeviations({ ...result, verdict: journeyVerdict(result) }, entry.deviations ?? []);
  });
  const duts = [dutResult({ name: 'lab', entry, options, journeys: [] }, {}, results, catalogue)];
  return {
    formatVersion: 1,
    suiteVersion: '1.0.0',
    specVersions: {},
    startedAt: '2026-01-01T00:00:00Z',
    durationMs: 1,
    result: worstResult(duts),
    complete: true,
    selection: {},
    options,
    requirements: catalogue.requirements,
    duts,
  };
}

export function changedBy(cause: Cause): Partial<Fingerprint> {
  return { outcome: 'changed', differences: [{ what: 'account x', after: 'present', cause }] };
}

/** A run with a fingerprint, which is clean in all that is not given. */
export function leftWith(
  found: Partial<Fingerprint>,
  leftBehind: JourneyResult['leftBehind'] = [],
  findings: Findings = { K: {} },
): Report {
  const report = reportOf(findings);
  report.duts[0]!.fingerprint = {
    outcome: 'left-as-found',
    compared: ['accounts'],
    notCompared: [],
    differences: [],
    ...found,
  };
  report.duts[0]!.journeys[0]!.leftBehind = leftBehind;
  return report;
}
