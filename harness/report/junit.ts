import { isServedGnsi } from '../results/assessment.js';
import { differenceText, needText, type ConsentNeed, type Differences } from '../results/compare.js';
import { CAUSE_WORDS, isLeftAsFound, leftAsText, notComparedOf, shiftText } from '../results/left-as.js';
import { checkMark, isPartial, untriedIn, type Mark } from '../results/marks.js';
import {
  areaOf,
  errorOf,
  type AreaResult,
  type CheckResult,
  type DutResult,
  type Finding,
  type JourneyResult,
  type Report,
} from '../results/model.js';
import { escapedXml } from '../support/text.js';
import { gapAreas, headlineOf, judgedText, resultWords } from './conclusions.js';
import { consentsText, findingText } from './wording.js';

type Attributes = Record<string, string | number>;
interface Case {
  kind?: 'failure' | 'error' | 'skipped';
  xml: string[];
}

interface Suite {
  cases: Case[];
  xml: string[];
}

const KINDS: Partial<Record<Mark, Case['kind']>> = {
  partial: 'skipped',
  fail: 'failure',
  error: 'error',
  skip: 'skipped',
  known: 'skipped',
};

/** One testsuite for each journey on each DUT, with one testcase for each of its requirements, and one on how much was judged. */
export function junitXml(report: Report, differences?: Differences): string {
  const suites = report.duts.flatMap((dut) => [
    ...dut.journeys.map((journey) => journeySuite(report, dut, journey)),
    extentSuite(report, dut),
    ...(dut.fingerprint ? [fingerprintSuite(report, dut)] : []),
  ]);
  if (differences?.needConsent) suites.push(baselineSuite(report, differences.needConsent));
  const totals = {
    name: 'gnsi-conformance',
    ...countsOf(suites.flatMap(({ cases }) => cases)),
    time: report.durationMs / 1000,
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...element(
      'testsuites',
      totals,
      suites.flatMap(({ xml }) => xml),
    ),
    '',
  ].join('\n');
}

function journeySuite(report: Report, dut: DutResult, journey: JourneyResult): Suite {
  const classname = classnameOf(dut.name, journey.id);
  const failedUndos = journey.leftBehind.flatMap(({ description, error }) =>
    error ? caseOf({ classname, name: `undo: ${description}` }, 'error', error) : [],
  );
  const began = Date.parse(journey.startedAt);
  return suiteOf(
    { name: `${dut.name} ${journey.id}`, time: journey.durationMs / 1000, timestamp: journey.startedAt.slice(0, 19) },
    {
      'test.plan_id': journey.id,
      'test.description': journey.title,
      'test.partial': String(isPartial(journey)),
      ...dutProperties(report, dut),
      'time.begin': Math.floor(began / 1000),
      'time.end': Math.ceil((began + journey.durationMs) / 1000),
    },
    [...journey.checks.flatMap((check) => checkCases(report, classname, check)), ...failedUndos],
  );
}

/** An area that was not judged whole is a skipped case. Failures are the journeys' own, and do not count twice. */
function extentSuite(report: Report, dut: DutResult): Suite {
  const classname = classnameOf(dut.name, 'extent');
  const areaCase = (area: AreaResult): Case => {
    const { name, result, must } = area;
    const identity = { classname, name: `every MUST row of ${name} was judged` };
    if (!result) return caseOf(identity, 'skipped', resultWords(dut, area));
    if (must.judged === must.total && must.heldInPart === 0) return caseOf(identity);
    const causes = dut.gaps
      .map(({ cause, requirements }) => ({ cause, count: requirements.filter((id) => areaOf(id) === name).length }))
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count);
    return caseOf(
      identity,
      'skipped',
      judgedText(must),
      causes.map(({ count, cause }) => `${count}: ${cause}`),
    );
  };
  const gnsi = { classname, name: 'a gNSI service applies' };
  const properties = Object.fromEntries<string | number>([
    ...dut.areas.flatMap(({ name, result = 'does-not-apply', must }): [string, string | number][] => [
      [`area.${name}.result`, result],
      [`area.${name}.must.judged`, must.judged],
      [`area.${name}.must.total`, must.total],
    ]),
    ...dut.gaps.map((gap, index): [string, string] => [`gap.${index + 1}`, `${gap.cause} (${gapAreas(gap)})`]),
  ]);
  return suiteOf(
    { name: `${dut.name} extent`, time: 0, timestamp: report.startedAt.slice(0, 19) },
    { ...dutProperties(report, dut), 'dut.headline': headlineOf({ duts: [dut] }), ...properties },
    [...(dut.areas.some(isServedGnsi) ? [] : [caseOf(gnsi, 'skipped', 'none does')]), ...dut.areas.map(areaCase)],
  );
}

/** Only a leftover is an error here. A failed undo is its journey's, and does not count twice. */
function fingerprintSuite(report: Report, dut: DutResult): Suite {
  const classname = classnameOf(dut.name, 'fingerprint');
  const state = leftAsText(dut) ?? '';
  const gaps = notComparedOf(dut).map((text) => `Not compared: ${text}`);
  const differences = (dut.fingerprint?.differences ?? []).map((one) =>
    caseOf(
      { classname, name: one.what },
      one.cause === 'leftover' ? 'error' : 'skipped',
      `${shiftText(one)} (${CAUSE_WORDS[one.cause]})`,
    ),
  );
  return suiteOf(
    { name: `${dut.name} fingerprint`, time: 0, timestamp: report.startedAt.slice(0, 19) },
    { ...dutProperties(report, dut), 'dut.state': state },
    [
      caseOf({ classname, name: 'the device is unchanged' }, isLeftAsFound(dut) ? undefined : 'skipped', state, [
        state,
        ...gaps,
      ]),
      ...differences,
    ],
  );
}

function baselineSuite(report: Report, needs: readonly ConsentNeed[]): Suite {
  const cases = needs.map((need) =>
    caseOf({ classname: 'baseline', name: need.flag }, 'skipped', needText(need), need.checks.map(differenceText)),
  );
  return suiteOf({ name: 'baseline', time: 0, timestamp: report.startedAt.slice(0, 19) }, {}, cases);
}

function dutProperties(report: Report, dut: DutResult): Partial<Attributes> {
  const { vendor, model, software } = dut.device;
  return {
    'dut.name': dut.name,
    'dut.platform': dut.platform,
    topology: 'dut:0',
    'dut.vendor': vendor?.split(/\s/)[0]?.toUpperCase(),
    'dut.vendor.full': vendor,
    'dut.model': model,
    'dut.model.full': model,
    'dut.os_version': software,
    'dut.result': dut.result,
    'dut.must.judged': dut.must.judged,
    'dut.must.total': dut.must.total,
    'dut.consents': consentsText(report, dut),
    'suite.version': report.suiteVersion,
    'run.complete': String(report.complete),
  };
}

/** CI servers split a class name at its last dot. */
function classnameOf(...parts: string[]): string {
  return parts.map((part) => part.replaceAll('.', '_')).join('.');
}

function suiteOf(attributes: Attributes, properties: Partial<Attributes>, cases: Case[]): Suite {
  const listed = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : element('property', { name, value }),
  );
  const content = [...element('properties', {}, listed), ...cases.flatMap(({ xml }) => xml)];
  return { cases, xml: element('testsuite', { ...attributes, ...countsOf(cases) }, content) };
}

function checkCases({ requirements }: Report, classname: string, check: CheckResult): Case[] {
  const { requirement: name, level, findings } = check;
  const { statement = '', source = '' } = requirements.find(({ id }) => id === name) ?? {};
  const details = [
    `${level}: ${statement}`,
    `Source: ${source}`,
    ...findings.filter(({ verdict }) => verdict !== 'pass').map(describe),
  ];
  const [mark, error] = [checkMark(check), errorOf(check)];
  if (error && mark !== 'fail') return [caseOf({ classname, name }, 'error', describe(error), details)];
  return [
    caseOf({ classname, name }, KINDS[mark], messageOf(check), mark === 'pass' ? [] : details),
    // A case has only one outcome.
    ...(error ? [caseOf({ classname, name: `the rest of ${name}` }, 'error', describe(error))] : []),
  ];
}

function messageOf(check: CheckResult): string {
  if (check.verdict === 'known') return `known deviation: ${check.reason ?? ''}`;
  const [untried] = check.verdict === 'pass' ? untriedIn([check]) : [];
  return untried ? `held in part; not tried: ${findingText(untried)}` : describe(check);
}

function caseOf(identity: Attributes, kind?: Case['kind'], message = '', details: readonly string[] = []): Case {
  const text = details.map(escapedXml).join('&#10;');
  const remark = text ? [`<system-out>${text}</system-out>`] : [];
  return {
    kind,
    xml: element('testcase', identity, kind ? [`<${kind}${attributesOf({ message })}>${text}</${kind}>`] : remark),
  };
}

function describe(finding: Finding): string {
  return `${finding.verdict}: ${findingText(finding)}`;
}

function countsOf(cases: readonly Case[]): Attributes {
  const count = (wanted: Case['kind']): number => cases.filter(({ kind }) => kind === wanted).length;
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped') };
}

function element(name: string, attributes: Attributes, content: string[] = []): string[] {
  const start = `<${name}${attributesOf(attributes)}`;
  return content.length === 0 ? [`${start}/>`] : [`${start}>`, ...content.map((line) => `  ${line}`), `</${name}>`];
}

function attributesOf(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapedXml(String(value))}"`)
    .join('');
}
