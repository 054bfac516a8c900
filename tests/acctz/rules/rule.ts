import type { Dut } from '../../../harness/kit/device.js';
import { isClaimed } from '../../../harness/kit/grpc.js';
import { Check, Skip, type JourneyContext, type Outcome, type Requirement } from '../../../harness/kit/journey.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import type { Trail } from '../tools/trail.js';

export type SubjectCheck = (subject?: string) => Check;

/** In words, it means not tried. */
export type Reason = string | ((trails: readonly Trail[], dut: Dut) => string | Skip);

/** How one requirement is judged on the records of any journey. */
export interface Rule {
  requirement: Requirement;
  /** The reason to skip, if `judge` finds nothing to judge. */
  otherwise: Reason;
  judge: (trails: readonly Trail[], check: SubjectCheck, dut: Dut) => void;
}

export function rule(requirement: Requirement, otherwise: Reason, judge: Rule['judge']): Rule {
  return { requirement, otherwise, judge };
}

export function requirementsOf(rules: readonly Rule[]): Requirement[] {
  return rules.map(({ requirement }) => requirement);
}

export function applyRules(rules: readonly Rule[], trails: readonly Trail[], { check, dut }: JourneyContext): void {
  for (const { requirement, judge, otherwise } of rules) {
    judge(trails, (subject) => check(requirement, subject), dut);
    check(requirement).otherwiseSkip(typeof otherwise === 'string' ? otherwise : otherwise(trails, dut));
  }
}

/** For a journey with many actions: each row names the cells that are wrong, and sums up the others. */
export function applyAsTables(
  rules: readonly Rule[],
  title: string,
  trails: readonly Trail[],
  { check, dut }: JourneyContext,
): void {
  for (const { requirement, judge, otherwise } of rules) {
    const cells: TableCell[] = [];
    const note = (name: string | undefined, outcome: Outcome): void => {
      if (outcome instanceof Skip) check(requirement, name).skip(outcome);
      else if (outcome instanceof Error) check(requirement, name).cannotJudge(outcome.message);
      else if (outcome.held !== undefined) cells.push({ expected: '', ...outcome, name: name ?? title });
    };
    const isUntouched = (): boolean => cells.length === 0;
    judge(trails, (name) => new Check(requirement.id, (outcome) => note(name, outcome), isUntouched), dut);
    if (cells.length > 0) judgeTable(check, requirement, title, cells);
    check(requirement).otherwiseSkip(typeof otherwise === 'string' ? otherwise : otherwise(trails, dut));
  }
}

export interface Expectation {
  expected: string;
  holds(record: RecordResponse): boolean;
  actual(record: RecordResponse): string;
}

/** Every record has to meet the expectation. Without records nothing is judged. */
export function expectAll(
  check: SubjectCheck,
  subject: string,
  records: readonly RecordResponse[],
  expectation: Expectation,
): void {
  report(check, subject, records.find((record) => !expectation.holds(record)) ?? records[0], expectation);
}

/** One record is enough, since a device may write several for one action. */
export function expectSome(
  check: SubjectCheck,
  subject: string,
  records: readonly RecordResponse[],
  expectation: Expectation,
): void {
  report(check, subject, records.find((record) => expectation.holds(record)) ?? records[0], expectation);
}

function report(
  check: SubjectCheck,
  subject: string,
  record: RecordResponse | undefined,
  expectation: Expectation,
): void {
  if (!record) return;
  check(subject).holds(expectation.holds(record), expectation.expected, quotable(record, expectation.actual(record)));
}

/** `text` has all that it takes from the record's own words within quotes. */
export function quotable(record: RecordResponse, text: string): string {
  if (isClaimed(record)) return text;
  return text.replace(/".+"/s, "<withheld: the record may be somebody else's>");
}

/** A field, as text, has to equal `expected`. */
export function fieldIs(expected: string, actual: Expectation['actual']): Expectation {
  return { expected, actual, holds: (record) => actual(record) === expected };
}

export function fieldIsFilled(name: string, read: (record: RecordResponse) => string | undefined): Expectation {
  return {
    expected: `${name} not empty`,
    holds: (record) => Boolean(read(record)),
    actual: (record) => `"${read(record) ?? ''}"`,
  };
}
