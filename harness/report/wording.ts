// How all formats speak of a report.
import { allows, UNRESTRICTED_OPTIONS } from '../judging/options.js';
import type { CheckResult, DutResult, DutRun, Finding, JourneyResult, Report } from '../results/model.js';
import type { LeftBehind } from '../safety/undoing.js';

export function deviceText({ device: { vendor, model, software }, platform }: DutResult): string {
  return [[vendor, model].filter(Boolean).join(' ') || `platform ${platform}`, software && `software ${software}`]
    .filter(Boolean)
    .join(', ');
}

export function checksOf(journeys: readonly JourneyResult[]): CheckResult[] {
  return journeys.flatMap(({ checks }) => checks);
}

export function findingText({ subject, expected, actual, reason }: Finding): string {
  const comparison = expected === undefined ? actual : `expected ${expected}, actual ${actual ?? ''}`;
  return [subject, comparison ?? reason].filter((part) => part !== undefined).join(': ');
}

export function leftoverText({ description, error }: LeftBehind): string {
  return error ? `${description}. The undo failed: ${error}` : description;
}

/** Those that hold for every DUT. Consents are each DUT's own. */
export function optionFlags({ reading, strict, slow }: Report['options']): string[] {
  return [
    ...(reading === 'spec' ? [] : ['--reading', reading]),
    ...(strict ? ['--strict'] : []),
    ...(slow ? ['--slow'] : []),
  ];
}

function hasEveryConsent(allow: readonly string[]): boolean {
  return UNRESTRICTED_OPTIONS.allow.every((consent) => allows(allow, consent));
}

export function consentsText({ options }: Report, { allow = options.allow }: DutRun): string {
  return hasEveryConsent(allow) ? 'all' : allow.join(', ') || 'none';
}

/** Nothing, where the DUT had just what it gets by default. Release 0.1.0 did not note which were disposable. */
function allowFlags({ options }: Report, { allow = options.allow, disposable }: Partial<DutRun>): string[] {
  const isDefault = disposable ? hasEveryConsent(allow) : disposable === false && allow.length === 0;
  return isDefault ? [] : ['--allow', allow.join(',') || 'none'];
}

/** For a POSIX shell. */
export function rerunCommand(report: Report, dut: string, journey: string): string {
  const { testbed, options, duts } = report;
  const path = testbed?.replace(/^-/, './-');
  const words = [
    'gnsi-conformance',
    'run',
    ...(path === undefined ? [] : [path, `--dut=${dut}`]),
    '--journey',
    journey,
    ...optionFlags(options),
    ...allowFlags(report, duts.find(({ name }) => name === dut) ?? {}),
  ];
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
}

/** On a device that was thrown away, only an undo that failed is worth a word. */
export function leftoversOf({ journeys, disposable }: DutRun): string[] {
  const leftovers = journeys.flatMap(({ leftBehind }) => leftBehind).filter(({ error }) => !disposable || error);
  return [...new Set(leftovers.map(leftoverText))];
}

export function leftoverPlace({ name, disposable }: DutRun): string {
  return disposable ? `${name}, which was thrown away` : name;
}
