import type { Evidence } from '../clients/common/coverage.js';
import { CannotJudge, NotApplicable, NotTried, type Skip } from '../support/errors.js';
import type { Requirement } from './requirement.js';

/** `subject` tells this comparison from others of the same requirement, such as 'CLI command "show version"'. */
export type Checker = (requirement: Requirement, subject?: string) => Check;

/** What a helper needs of a check. */
export type Judge = Pick<Check, 'row' | 'holds' | 'skip'>;

export type Outcome = { held?: boolean; expected?: string; actual: string } | Skip | CannotJudge;
type Comparable = string | number | boolean | bigint | undefined;

/** One comparison. Checks are soft: the journey goes on after a mismatch. */
export class Check {
  private evidence: Evidence[] = [];

  constructor(
    /** The id of its requirement. */
    readonly row: string,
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

  /** A reason in words means that it was not tried in this run. */
  skip(reason: string | Skip): void {
    this.record(typeof reason === 'string' ? new NotTried(reason) : reason, []);
  }

  /** The requirement, or this part of it, asks nothing of this device. */
  doesNotApply(reason: string): void {
    this.skip(new NotApplicable(reason));
  }

  /** An `error` that does not end the journey, such as a wait that ran out. */
  cannotJudge(cause: string): void {
    this.record(new CannotJudge(cause), []);
  }

  /** Skips the requirement if nothing has been found about it so far. */
  otherwiseSkip(reason: string | Skip): void {
    if (this.isUntouched()) this.skip(reason);
  }
}

export function shown(value: Comparable): string {
  return value === undefined ? 'absent' : typeof value === 'string' ? `"${value}"` : String(value);
}
