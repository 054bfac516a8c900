// The examination of one device, for a terminal.
import { stringify } from 'yaml';
import type { Profile, Remedy } from '../platforms/schema.js';
import { judgedText } from '../report/conclusions.js';
import { gapLine, styled } from '../report/terminal.js';
import type { Gap } from '../results/model.js';
import { printable } from '../support/text.js';
import type { Diagnosis } from './diagnosis.js';
import type { Forecast } from './forecast.js';
import type { LearntSettings } from './learnt.js';

const COLOURS = { ok: 'green', note: 'yellow', problem: 'red' } as const;
const INDENT = ' '.repeat(23);

/** Several gaps may have one remedy, which is shown once. */
export function describeDiagnoses(diagnoses: readonly Diagnosis[], remedies: Profile['remedies']): string[] {
  const shown = new Set<string>();
  return diagnoses.flatMap(({ status, topic, text, gap }) => {
    const remedy = (gap && remedies[gap]) ?? [];
    const lines = remedyLines(remedy);
    const isNew = lines.length > 0 && !shown.has(lines.join('\n'));
    shown.add(lines.join('\n'));
    return [
      `  ${styled(COLOURS[status], status.padEnd(8))} ${topic.padEnd(11)} ${printable(text)}`,
      ...(isNew ? lines.map((line) => INDENT + printable(line)) : []),
    ];
  });
}

/** What they replace follows the lines, so that those can be copied in one piece. */
export function remedyLines(remedy: Remedy): string[] {
  if (remedy.length === 0) return [];
  const replacing = remedy.filter((entry) => typeof entry !== 'string');
  return [
    'To mend it on the device:',
    ...remedy.map((entry) => `  ${typeof entry === 'string' ? entry : entry.line}`),
    ...replacing.map(({ line, replaces }) => `Mind that "${line.trim()}" replaces ${replaces}.`),
  ];
}

export function describeForecast(name: string, forecast: Forecast | undefined, hasProblem: boolean): string[] {
  if (!forecast) return ['', '  No journey can run until that is mended.'];
  const { must, areas, gaps, assumptions } = forecast;
  const dut = printable(name);
  const list = (heading: string, items: readonly Gap[]): string[] =>
    items.length > 0 ? ['', heading, ...items.map(gapLine)] : [];
  const width = Math.max(...areas.map((area) => printable(area.name).length));
  return [
    ...list(`MUST rows that would stay open on ${dut}, by cause:`, gaps),
    ...list('Only a change could tell more, so the count assumes that:', assumptions),
    '',
    `Areas of ${dut}, after a run with these flags:`,
    ...areas.map(({ name: area, must: own }) => {
      const text = own.total > 0 ? judgedText(own) : styled('gray', 'no MUST row applies');
      return `  ${printable(area).padEnd(width)}  ${text}`;
    }),
    '',
    styled('bold', `A run can leave ${dut} with ${judgedText(must)}.`),
    styled('gray', `  A fault of the device ${hasProblem ? 'or a problem above ' : ''}can make that fewer.`),
  ];
}

export function describeSettings(name: string, settings: LearntSettings = {}): string[] {
  if (Object.keys(settings).length === 0) return [];
  // A prompt and a target are the device's text.
  const yaml = stringify({ duts: { [name]: settings } }, { lineWidth: 0 });
  return ['', '# Learnt from the device. Merge it into the testbed:', ...yaml.trimEnd().split('\n').map(printable)];
}
