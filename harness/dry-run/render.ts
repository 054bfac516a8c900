import { escaped } from '../report/summary.js';
import { printable } from '../support/text.js';
import type { DryRun } from './descriptions/model.js';
import { outlineOf } from './outline.js';

const WIDTH = 120;
const LABEL_WIDTH = 12;

export function dryRunText(dryRun: DryRun): string[] {
  const margin = ' '.repeat(LABEL_WIDTH);
  return outlineOf(dryRun).flatMap((block) => {
    if ('code' in block) return block.code.map((line) => `${margin}  ${printable(line)}`);
    if ('heading' in block) {
      const { level } = block;
      const heading = printable(block.heading);
      const rule = (level === 2 ? '=' : '-').repeat(Math.min(heading.length, WIDTH));
      return level === 1 ? [heading] : level === 4 ? ['', heading] : ['', heading, rule];
    }
    const { label, text } = block;
    if (label === undefined) return wrapped(printable(text), WIDTH);
    return wrapped(printable(text), WIDTH - LABEL_WIDTH).map(
      (line, index) => (index === 0 ? `  ${label}`.padEnd(LABEL_WIDTH) : margin) + line,
    );
  });
}

export function dryRunMarkdown(dryRun: DryRun): string {
  const paragraphs = outlineOf(dryRun).map((block) => {
    if ('heading' in block) return `${'#'.repeat(block.level)} ${escaped(block.heading)}`;
    // An indented block has no fence that its text could close.
    if ('code' in block) return block.code.map((line) => `    ${printable(line)}`).join('\n');
    return (block.label === undefined ? '' : `**${block.label}:** `) + escaped(block.text);
  });
  return `${paragraphs.join('\n\n')}\n`;
}

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
