// The wording of a dry run, apart from how the terminal or Markdown shows it. Each text here is still to be escaped.
import { allows, UNRESTRICTED_OPTIONS } from '../judging/options.js';
import { groupBy } from '../support/collections.js';
import { counted } from '../support/text.js';
import type { DryRun, DutChanges, ListedChange, ListedStep } from './descriptions/model.js';

export type Block =
  | { heading: string; level: 1 | 2 | 3 | 4 }
  | { text: string; label?: string }
  /** Lines whose spacing matters. */
  | { code: string[] };

const PREFACE = [
  'Nothing was sent to any device. This is the most that the run may do: a device that lacks a feature gets less.',
  'Any run also logs in, reads and makes harmless calls, which shows in logs, counters and accounting records.',
  'A word in {braces} is filled in by the run.',
].join(' ');

export function outlineOf({ duts, suiteVersion, testbed }: DryRun): Block[] {
  // A fleet of like devices is read once.
  const alike = groupBy(duts, (dut) => JSON.stringify({ ...dut, name: '', host: dut.host === undefined }));
  return [
    {
      heading: `Dry run of ${testbed ?? 'the embedded router'} on ${counted(duts.length, 'DUT')} (gnsi-conformance ${suiteVersion})`,
      level: 1,
    },
    { text: PREFACE },
    ...[...alike.values()].flatMap((group) => group.slice(0, 1).flatMap((dut) => dutBlocks(dut, group))),
  ];
}

function dutBlocks(dut: DutChanges, group: readonly DutChanges[]): Block[] {
  const { platform, host, allow, journeys, changes, furtherChanges, heldBack } = dut;
  const names = group.map((other) => (other.host === undefined ? other.name : `${other.name} (${other.host})`));
  const lasting = changes.filter(({ isLasting }) => isLasting).map(({ title }) => title);
  const asked = [...changes, ...furtherChanges].flatMap(({ consents }) => consents.map(({ name }) => name));
  const idle = UNRESTRICTED_OPTIONS.allow.filter((name) => !asked.some((other) => allows([name], other)));
  const section = (heading: string, blocks: Block[]): Block[] =>
    blocks.length > 0 ? [{ heading, level: 3 }, ...blocks] : [];
  return [
    { heading: names.join(', '), level: 2 },
    { label: 'Platform', text: host === undefined ? `${platform}, which the run starts and throws away` : platform },
    { label: 'Consents', text: allow.join(', ') || 'none' },
    {
      label: 'In all',
      text: `${counted(journeys.length, 'journey')} and ${counted(changes.length, 'kind')} of change`,
    },
    { label: 'May last', text: lasting.join('; ') || 'nothing' },
    ...section('What the run will do', changes.flatMap(changeBlocks)),
    ...section('What further flags would add', furtherChanges.flatMap(changeBlocks)),
    ...section(
      'Journeys that start only with further flags',
      heldBack.map(({ flags, journeys: ids }) => ({ text: `With ${flags.join(' ')}: ${idsText(ids)}` })),
    ),
    ...section('Consents that open no change here', idle.length > 0 ? [{ text: idle.join(', ') }] : []),
  ];
}

function changeBlocks(change: ListedChange): Block[] {
  const { title, does, steps, condition, noticedBy, undo, undoSteps, isLasting, journeys, consents, missingFlags } =
    change;
  const consent = consents.map(({ name, isGiven }) => `${name} (${isGiven ? 'given' : 'not given'})`).join(', ');
  return [
    { heading: missingFlags.length > 0 ? `With ${missingFlags.join(' ')}: ${title}` : title, level: 4 },
    { label: 'Does', text: does },
    ...codeOf(steps),
    ...(condition ? [{ label: 'Only if', text: condition }] : []),
    { label: 'Noticed', text: noticedBy },
    { label: isLasting ? 'May last' : 'Undo', text: undo },
    ...codeOf(undoSteps),
    ...(journeys.length > 0 ? [{ label: 'Journeys', text: idsText(journeys) }] : []),
    { label: 'Consent', text: consent || 'none needed' },
  ];
}

function codeOf(steps: readonly ListedStep[] = []): Block[] {
  // Each further line is marked, so that a step's text cannot pose as part of the list.
  const code = steps.flatMap(({ via, text }) =>
    text.includes('\n')
      ? [
          `${via}:`,
          ...text
            .trimEnd()
            .split('\n')
            .map((line) => `  | ${line}`),
        ]
      : `${via}: ${text}`,
  );
  return code.length > 0 ? [{ code }] : [];
}

/** "ACCTZ-1.1, X4; Pathz-2" */
function idsText(ids: readonly string[]): string {
  const byArea = groupBy(ids, (id) => /^.+-(?=.)/.exec(id)?.[0] ?? '');
  return [...byArea].map(([area, group]) => area + group.map((id) => id.slice(area.length)).join(', ')).join('; ');
}
