import type { CheckResult, DutResult, Finding, JourneyResult, Report } from './model.js';
import { escapedXml } from './text.js';
import { findingText } from './wording.js';

type Attributes = Record<string, string | number>;
interface Case {
  kind?: 'failure' | 'error' | 'skipped';
  xml: string[];
}

const KINDS: Partial<Record<CheckResult['verdict'], Case['kind']>> = {
  fail: 'failure',
  error: 'error',
  skip: 'skipped',
  known: 'skipped',
};

/** One testsuite for each journey on each DUT, and one testcase for each of its requirements. */
export function junitXml(report: Report): string {
  const suites = report.duts.flatMap((dut) => dut.journeys.map((journey) => suiteOf(report, dut, journey)));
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

function suiteOf(report: Report, dut: DutResult, journey: JourneyResult): { cases: Case[]; xml: string[] } {
  // CI servers split a class name at its last dot.
  const classname = [dut.name, journey.id].map((part) => part.replaceAll('.', '_')).join('.');
  const failedUndos = journey.leftBehind.flatMap(({ description, error }): Case[] =>
    error
      ? [
          {
            kind: 'error',
            xml: element('testcase', { classname, name: `undo: ${description}` }, element('error', { message: error })),
          },
        ]
      : [],
  );
  const cases = [...journey.checks.map((check) => caseOf(report, classname, check)), ...failedUndos];
  const { vendor, model, software } = dut.device;
  const began = Date.parse(journey.startedAt);
  const properties = Object.entries({
    'test.plan_id': journey.id,
    'test.description': journey.title,
    'dut.name': dut.name,
    'dut.platform': dut.platform,
    topology: 'dut:0',
    'dut.vendor': vendor?.split(/\s/)[0]?.toUpperCase(),
    'dut.vendor.full': vendor,
    'dut.model': model,
    'dut.model.full': model,
    'dut.os_version': software,
    'time.begin': Math.floor(began / 1000),
    'time.end': Math.ceil((began + journey.durationMs) / 1000),
    'suite.version': report.suiteVersion,
    'run.complete': String(report.complete),
  });
  const attributes = {
    name: `${dut.name} ${journey.id}`,
    ...countsOf(cases),
    time: journey.durationMs / 1000,
    timestamp: journey.startedAt.slice(0, 19),
  };
  const content = [
    ...element(
      'properties',
      {},
      properties.flatMap(([name, value]) => (value === undefined ? [] : element('property', { name, value }))),
    ),
    ...cases.flatMap(({ xml }) => xml),
  ];
  return { cases, xml: element('testsuite', attributes, content) };
}

function caseOf({ requirements }: Report, classname: string, check: CheckResult): Case {
  const { requirement: id, level, verdict, findings } = check;
  const { statement = '', source = '' } = requirements.find((requirement) => requirement.id === id) ?? {};
  const kind = KINDS[verdict];
  const details = [
    `${level}: ${statement}`,
    `Source: ${source}`,
    ...findings.filter((finding) => finding.verdict !== 'pass').map(describe),
  ];
  const text = details.map(escapedXml).join('&#10;');
  const message = verdict === 'known' ? `known deviation: ${check.reason ?? ''}` : describe(check);
  const content = kind
    ? [`<${kind}${attributesOf({ message })}>${text}</${kind}>`]
    : verdict === 'pass'
      ? []
      : [`<system-out>${text}</system-out>`];
  return { kind, xml: element('testcase', { classname, name: id }, content) };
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
