import type { ClientContext } from '../clients/common/context.js';
import type { Evidence } from '../clients/common/coverage.js';
import { Check, type Checker, type Outcome } from '../judging/checks.js';
import type { RunOptions } from '../judging/options.js';
import { asRead, type Requirement } from '../judging/requirement.js';
import { Unmet } from '../judging/unmet.js';
import { checkResult, isMiss, type CheckResult, type Finding, type Verdict } from '../results/model.js';
import { CannotJudge, NotApplicable, NotTried, type Skip } from '../support/errors.js';

const MAX_TEXT_LENGTH = 2000;

/** How a journey ended, if not by reaching its last line. */
export type EarlyEnd = Skip | CannotJudge;

interface Row {
  requirement: Requirement;
  findings: Finding[];
  /** False for one that only a failed set-up step has brought in. */
  isListed: boolean;
}

/** The findings of one journey. */
export class Checklist {
  private readonly rows = new Map<string, Row>();

  constructor(
    requirements: readonly Requirement[],
    private readonly options: RunOptions,
    private readonly wire?: Pick<ClientContext, 'coverage' | 'exchange'>,
    /** The rows that the device has missed in this run. It is added to. */
    private readonly missed = new Set<string>(),
  ) {
    for (const requirement of requirements) this.add(requirement, true);
  }

  readonly check: Checker = ({ id }, subject) => {
    const row = this.rows.get(id);
    if (!row?.isListed) throw new Error(`the journey checks ${id} without listing it among its requirements`);
    return new Check(
      id,
      (outcome, evidence) => this.record(row, subject, outcome, evidence),
      () => row.findings.length === 0,
    );
  };

  /** One result for each requirement, which has the verdict of its worst finding. */
  results(end: EarlyEnd | undefined, mask: (text: string) => string = (text) => text): CheckResult[] {
    this.charge(end);
    return [...this.rows.values()].map(({ requirement: { id, level }, findings: made, isListed }) => {
      // What was found before an early end stands, but may be only half of the requirement.
      const isCutShort = isListed && end !== undefined && !(end instanceof NotApplicable);
      const isCharged = end instanceof NotTried && end.restsOn === id && made.some(isMiss);
      const last = findingOf(end ?? new CannotJudge('the journey ended without judging it'));
      const findings = [...made, ...(made.length === 0 || (isCutShort && !isCharged) ? [last] : [])];
      return checkResult(
        id,
        level,
        findings.map((finding) => tidied(finding, mask)),
      );
    });
  }

  private add(requirement: Requirement, isListed: boolean): Row {
    const row = { requirement: asRead(requirement, this.options.reading), findings: [], isListed };
    this.rows.set(requirement.id, row);
    return row;
  }

  private record(row: Row, subject: string | undefined, outcome: Outcome, evidence: readonly Evidence[]): void {
    if (outcome instanceof Error) {
      this.charge(outcome);
      if (outcome instanceof CannotJudge) this.wire?.exchange.pin();
      row.findings.push({ subject, ...findingOf(outcome) });
      return;
    }
    const { held, expected, actual } = outcome;
    const verdict = this.verdictOf(row.requirement, held);
    const isMissed = isMiss({ verdict });
    if (isMissed) {
      this.missed.add(row.requirement.id);
      this.wire?.exchange.pin();
    }
    row.findings.push({
      atMs: isMissed ? this.wire?.exchange.elapsedMs : undefined,
      subject,
      verdict,
      expected: verdict === 'observed' ? undefined : expected,
      actual,
    });
    if (verdict !== 'observed') for (const item of evidence) this.wire?.coverage.verify(item);
  }

  private charge(cause: EarlyEnd | undefined): void {
    if (!(cause instanceof Unmet) || this.missed.has(cause.row.id)) return;
    const { subject, ...comparison } = cause.mismatch;
    this.record(this.rows.get(cause.row.id) ?? this.add(cause.row, false), subject, { held: false, ...comparison }, []);
  }

  private verdictOf({ level }: Requirement, held: boolean | undefined): Verdict {
    if (held === undefined || level === 'MAY' || level === 'OPEN') return 'observed';
    if (held) return 'pass';
    return level === 'MUST' || this.options.strict ? 'fail' : 'warn';
  }
}

function findingOf(cause: EarlyEnd): Finding {
  const { message: reason } = cause;
  if (cause instanceof NotApplicable) return { verdict: 'skip', skip: 'does-not-apply', reason };
  if (cause instanceof NotTried) return { verdict: 'skip', skip: 'not-tried', restsOn: cause.restsOn, reason };
  return { verdict: 'error', reason };
}

function tidied(finding: Finding, mask: (text: string) => string): Finding {
  const tidy = Object.fromEntries(Object.entries(finding).filter(([, value]) => value !== undefined)) as Finding;
  for (const key of ['subject', 'expected', 'actual', 'reason'] as const) {
    const text = finding[key] && mask(finding[key]);
    if (text !== undefined)
      tidy[key] = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}... (cut)` : text;
  }
  return tidy;
}
