import type { ClientContext } from '../clients/context.js';
import type { Evidence } from '../clients/coverage.js';
import { isMiss, worstOf, type CheckResult, type Finding, type Verdict } from '../report/model.js';
import type { RunOptions } from './options.js';
import { asRead, type Requirement } from './requirement.js';

/** `subject` tells this comparison from others of the same requirement, such as 'CLI command "show version"'. */
export type Checker = (requirement: Requirement, subject?: string) => Check;

/** What a helper needs of a check. */
export type Judge = Pick<Check, 'holds' | 'skip'>;

type Outcome = Omit<Finding, 'subject' | 'verdict'> & { held?: boolean };
type Comparable = string | number | boolean | bigint | undefined;

const MAX_TEXT_LENGTH = 2000;

/** One comparison. Checks are soft: the journey goes on after a mismatch. */
export class Check {
  private evidence: Evidence[] = [];

  constructor(
    private readonly record: (outcome: Outcome, evidence: Evidence[]) => void,
    private readonly isUntouched: () => boolean,
  ) {}

  /** Names the readings or RPCs that are being judged, which then count as verified coverage. */
  on(...evidence: Evidence[]): this {
    this.evidence = evidence;
    return this;
  }

  equal(actual: Comparable, expected: Comparable): boolean {
    return this.holds(actual === expected, shown(expected), shown(actual));
  }

  /** On a MAY or OPEN row this only reports `actual`. Returns `held`. */
  holds(held: boolean, expected: string, actual: string): boolean {
    this.record({ held, expected, actual }, this.evidence);
    return held;
  }

  /** Reports what the device did, without judging it. */
  observe(actual: string): void {
    this.record({ actual }, this.evidence);
  }

  skip(reason: string): void {
    this.record({ reason }, []);
  }

  /** Skips the requirement if nothing has been found about it so far. */
  otherwiseSkip(reason: string): void {
    if (this.isUntouched()) this.skip(reason);
  }
}

export function shown(value: Comparable): string {
  return value === undefined ? 'absent' : typeof value === 'string' ? `"${value}"` : String(value);
}

/** How a journey ended, if not by reaching its last line. */
export interface EarlyEnd {
  verdict: 'skip' | 'error';
  reason: string;
}

/** The findings of one journey. */
export class Checklist {
  private readonly rows: Map<string, { requirement: Requirement; findings: Finding[] }>;

  constructor(
    requirements: readonly Requirement[],
    private readonly options: RunOptions,
    private readonly wire?: Pick<ClientContext, 'coverage' | 'exchange'>,
  ) {
    this.rows = new Map(
      requirements.map((row) => [row.id, { requirement: asRead(row, options.reading), findings: [] }]),
    );
  }

  readonly check: Checker = ({ id }, subject) => {
    const row = this.rows.get(id);
    if (!row) throw new Error(`the journey checks ${id} without listing it among its requirements`);
    return new Check(
      ({ held, expected, ...rest }, evidence) => {
        const verdict = rest.reason === undefined ? this.verdictOf(row.requirement, held) : 'skip';
        const isMissed = isMiss({ verdict });
        if (isMissed) this.wire?.exchange.pin();
        row.findings.push({
          atMs: isMissed ? this.wire?.exchange.elapsedMs : undefined,
          subject,
          verdict,
          expected: verdict === 'observed' ? undefined : expected,
          ...rest,
        });
        if (verdict !== 'observed') for (const item of evidence) this.wire?.coverage.verify(item);
      },
      () => row.findings.length === 0,
    );
  };

  /** One result for each requirement, which has the verdict of its worst finding. */
  results(end: EarlyEnd | undefined, mask: (text: string) => string = (text) => text): CheckResult[] {
    return [...this.rows.values()].map(({ requirement: { id, level }, findings: made }) => {
      const unjudged: EarlyEnd = end ?? { verdict: 'error', reason: 'the journey ended without judging it' };
      // After an error, what has passed so far may be only half of the requirement.
      const isIncomplete = made.length === 0 || end?.verdict === 'error';
      const findings = [...made, ...(isIncomplete ? [unjudged] : [])].map((finding) => tidied(finding, mask));
      const verdict = worstOf(findings);
      return { requirement: id, level, ...findings.find((finding) => finding.verdict === verdict), verdict, findings };
    });
  }

  private verdictOf({ level }: Requirement, held: boolean | undefined): Verdict {
    if (held === undefined || level === 'MAY' || level === 'OPEN') return 'observed';
    if (held) return 'pass';
    return level === 'MUST' || this.options.strict ? 'fail' : 'warn';
  }
}

function tidied(finding: Finding, mask: (text: string) => string): Finding {
  const tidy: Finding = { verdict: finding.verdict, ...(finding.atMs !== undefined && { atMs: finding.atMs }) };
  for (const key of ['subject', 'expected', 'actual', 'reason'] as const) {
    const text = finding[key] && mask(finding[key]);
    if (text !== undefined)
      tidy[key] = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}... (cut)` : text;
  }
  return tidy;
}
