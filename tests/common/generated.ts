// Draws cases from the run's seed, and shrinks the first one that a device gets wrong.
import type { Arbitrary } from 'fast-check';
import { counted, Deadline, matchesPattern } from '../../harness/kit/basics.js';
import { RpcError } from '../../harness/kit/grpc.js';
import {
  CannotJudge,
  DEFAULT_SEED,
  restingOn,
  Skip,
  Unmet,
  type Evidence,
  type JourneyContext,
  type Requirement,
} from '../../harness/kit/journey.js';

/** It is loaded only when something is drawn, since every run loads every journey. */
export type FastCheck = typeof import('fast-check');

export interface Cases<Case> {
  /** How many are drawn without --slow. */
  count: number;
  arbitrary(fc: FastCheck): Arbitrary<Case>;
}

/** An answer that the model does not allow. */
export interface Miss {
  question: string;
  /** The policy or the steps, as in "under {...}" or "after 1. ...". */
  setting: string;
  expected: string;
  actual: string;
}

/** Why a case is tried: it was drawn, it may be a smaller form of a miss, or it was found to be the smallest. */
export type Purpose = { is: 'drawn' } | { is: 'shrunk' | 'smallest'; from: Miss };

export interface Search<Case> extends Cases<Case> {
  /** Such as "policies, by Probe". */
  title: string;
  /** Each costs a real device seconds. */
  maxShrinkTrials: number;
  /** The part of a case that still matters. Cases with the same are tried only once. */
  essenceOf?(drawn: Case): Case;
  /** Resolves to the first miss, or else to the number of answers that were right. */
  trial(drawn: Case, purpose: Purpose): Promise<Miss | number>;
}

export interface Found {
  /** Of the cases that went right. */
  cases: number;
  answers: number;
  miss?: Miss;
  /** Whether every smaller form that was proposed has been tried. */
  isSmallest?: boolean;
}

const SLOW_FACTOR = 10;
/** Of `deadlines.journey`. A journey has up to two searches. */
const SHRINKING_SHARE = 1 / 4;

/** Unlike an array, it is mostly near its full length, and shrinks by losing any one member. */
export function someOf<T>(fc: FastCheck, members: readonly Arbitrary<T>[], oneInIsAbsent: number): Arbitrary<T[]> {
  const places = members.map((member) => fc.option(member, { nil: undefined, freq: oneInIsAbsent }));
  return fc.tuple(...places).map((all) => all.filter((one) => one !== undefined));
}

export function upTo<T>(fc: FastCheck, max: number, member: Arbitrary<T>, oneInIsAbsent = 4): Arbitrary<T[]> {
  return someOf(fc, Array<Arbitrary<T>>(max).fill(member), oneInIsAbsent);
}

/** A repeated value is drawn more often. It shrinks to the first. */
export function oneOf<const T>(fc: FastCheck, values: readonly T[]): Arbitrary<T> {
  return fc.constantFrom(...values);
}

/** The cases that a search tries on a device that gets them all right. */
export async function draw<Case>(cases: Cases<Case>, seed = DEFAULT_SEED): Promise<Case[]> {
  const fc = await import('fast-check');
  return fc.sample(cases.arbitrary(fc), { seed, numRuns: cases.count, unbiased: true });
}

/** Whatever a drawn case throws is thrown. While shrinking, a skip or an error only ends that. */
export async function find<Case>(search: Search<Case>, seed: number, shrinkingMs: number): Promise<Found> {
  const fc = await import('fast-check');
  const found = { cases: 0, answers: 0 };
  const verdicts = new Map<string, boolean>();
  let shrinking: { first: Miss; smallest?: Case; deadline: Deadline; trials: number; isCut?: true } | undefined;
  let thrown: { error: unknown } | undefined;

  async function tryDrawn(drawn: Case): Promise<boolean> {
    const result = await search.trial(drawn, { is: 'drawn' });
    if (typeof result !== 'number') shrinking = { first: result, deadline: new Deadline(shrinkingMs), trials: 0 };
    else Object.assign(found, { cases: found.cases + 1, answers: found.answers + result });
    return shrinking === undefined;
  }

  async function tryShrunk(shrunk: Case, state: NonNullable<typeof shrinking>): Promise<boolean> {
    if (state.trials++ >= search.maxShrinkTrials || state.deadline.hasPassed) state.isCut = true;
    if (state.isCut) return true;
    const result = await orNoAnswer(() => search.trial(shrunk, { is: 'shrunk', from: state.first }));
    if (result === undefined) state.isCut = true;
    if (typeof result === 'object') state.smallest = shrunk;
    return typeof result !== 'object';
  }

  // fast-check would take an exception for a counterexample.
  async function holds(whole: Case): Promise<boolean> {
    if (thrown) return true;
    const value = search.essenceOf?.(whole) ?? whole;
    const key = JSON.stringify(value);
    try {
      const verdict = verdicts.get(key) ?? (await (shrinking ? tryShrunk(value, shrinking) : tryDrawn(value)));
      verdicts.set(key, verdict).set(JSON.stringify(search.essenceOf?.(whole) ?? whole), verdict);
      return verdict;
    } catch (error) {
      thrown = { error };
      return true;
    }
  }

  await fc.check(fc.asyncProperty(search.arbitrary(fc), holds), { seed, numRuns: search.count, unbiased: true });
  if (thrown) throw thrown.error;
  if (!shrinking) return found;
  const { first, smallest, isCut } = shrinking;
  if (smallest === undefined) return { ...found, miss: first, isSmallest: !isCut };
  // Shrinking is done in a hurry, so its result counts only if it goes wrong again.
  const again = await orNoAnswer(() => search.trial(smallest, { is: 'smallest', from: first }));
  return typeof again === 'object' ? { ...found, miss: again, isSmallest: !isCut } : { ...found, miss: first };
}

async function orNoAnswer<T>(trial: () => Promise<T>): Promise<T | undefined> {
  try {
    return await trial();
  } catch (error) {
    if (error instanceof Skip || error instanceof CannotJudge) return undefined;
    throw error;
  }
}

/** A row that sums up others. */
export interface GeneratedRow {
  row: Requirement;
  /** Patterns of the rows that have fixed cases for the same rules. One that was missed explains a miss here. */
  sumsUp: readonly string[];
}

export function missedAmong({ dut }: Pick<JourneyContext, 'dut'>, patterns: readonly string[]): string | undefined {
  return [...dut.missed].find((id) => patterns.some((pattern) => matchesPattern(pattern, id)));
}

/** Resolves to whether every case went right. */
export async function judgeGenerated<Case>(
  context: JourneyContext,
  { row, sumsUp }: GeneratedRow,
  search: Search<Case>,
  evidence: readonly Evidence[] = [],
): Promise<boolean> {
  const { dut, check, options } = context;
  const seed = options.seed ?? DEFAULT_SEED;
  const count = search.count * (options.slow ? SLOW_FACTOR : 1);
  const title = `${search.title}, --seed ${seed}${options.slow ? ' --slow' : ''}`;
  const cause = missedAmong(context, sumsUp);
  const explained = cause === undefined ? undefined : restingOn(cause, 'a generated case goes wrong too');
  const { cases, answers, miss, isSmallest } = await find(
    { ...search, count, maxShrinkTrials: explained ? 0 : search.maxShrinkTrials },
    seed,
    dut.deadlines.journey * SHRINKING_SHARE,
  ).catch((error: unknown) => {
    // The known fault may just as well hit a step that prepares a case.
    throw explained && (error instanceof Unmet || error instanceof RpcError) ? explained : error;
  });
  if (!miss) {
    const actual = `${counted(answers, 'answer')} right, in ${counted(cases, 'case')}`;
    if (answers === 0) check(row, title).skip('none of the drawn cases can be tried on this device');
    else
      check(row, title)
        .on(...evidence)
        .holds(true, 'each answer as the model has it', actual);
    return answers > 0;
  }
  if (explained) check(row, title).skip(explained);
  else
    check(row, `${title}${isSmallest ? '' : ', not fully shrunk'}: ${miss.question}, ${miss.setting}`)
      .on(...evidence)
      .holds(false, miss.expected, miss.actual);
  return false;
}

/** While shrinking, only the question that went wrong is asked again. */
export function worthAsking<Question>(
  questions: readonly Question[],
  describe: (question: Question) => string,
  purpose: Purpose,
): Question[] {
  return questions.filter((question) => purpose.is === 'drawn' || describe(question) === purpose.from.question);
}
