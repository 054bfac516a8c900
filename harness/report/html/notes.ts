import { isNotTried, worstFirst, type CheckResult, type Finding } from '../../results/model.js';
import { findingText } from '../wording.js';
import { el, type Content } from './markup.js';

const MAX_NOTES = 3;

/** All that was found other than a pass, the worst first. */
export function notesOf(checks: readonly CheckResult[]): string[] {
  return [
    ...checks.flatMap(({ verdict, reason = '' }) => (verdict === 'known' ? `declared: ${reason}` : [])),
    ...worstFirst(checks.flatMap(({ findings }) => findings))
      .filter(({ verdict }) => verdict !== 'pass')
      .map((finding) => `${labelOf(finding)}: ${findingText(finding)}`),
  ];
}

export function noteList(notes: readonly string[]): Content {
  const distinct = [...new Set(notes)];
  const hidden = distinct.length - MAX_NOTES;
  return [...distinct.slice(0, MAX_NOTES), ...(hidden > 0 ? [`${hidden} more in report.json`] : [])].map((note) =>
    el('small.note', note),
  );
}

function labelOf(finding: Finding): string {
  if (finding.verdict !== 'skip') return finding.verdict;
  return isNotTried(finding) ? 'not tried' : 'does not apply';
}
