import type { FaultInfo, VariationInfo } from '../embedded/router-process.js';
import { leftoverText } from '../report/wording.js';
import { errorOf, isMiss, type CheckResult, type DutResult } from '../results/model.js';
import { matchesPattern } from '../support/patterns.js';
import { requirementOf } from './fault-row.js';
import { pairName, type Pair } from './pairs.js';
import { CONTROL, type Trials } from './trials.js';

export interface FaultResult {
  name: string;
  requirement: string;
  caught: boolean;
  /** The journeys that caught it. */
  caughtBy: string[];
  /** What its requirement came to, if it was not caught. */
  instead: string[];
  /** Other requirements that it turned red, although it does not break them. */
  collateral: string[];
}

export interface VariationResult {
  name: string;
  tolerated: boolean;
  problems: string[];
}

export interface PairResult {
  /** Its two faults, joined by `+`. */
  name: string;
  /** Whether both were named: by a miss or, where one hides the other, by a skip that names the one. */
  named: boolean;
  /** The faults that could not show, each with the row that hid it. */
  hidden: string[];
  problems: string[];
}

export interface SelftestReport {
  /** What went wrong on the router without any fault or variation. */
  controlProblems: string[];
  /** MUST and SHOULD rows that pass on the router, but that no fault turns red. */
  withoutFault: string[];
  faults: FaultResult[];
  variations: VariationResult[];
  /** Named after their variations, joined by `+`. */
  combinations: VariationResult[];
  pairs: PairResult[];
}

type PlacedCheck = CheckResult & { journey: string };

export function assess(trials: Trials, results: readonly DutResult[]): SelftestReport {
  const checksOf = (dut: string): PlacedCheck[] =>
    results
      .find(({ name }) => name === dut)
      ?.journeys.flatMap(({ id, checks }) => checks.map((check) => ({ ...check, journey: id }))) ?? [];
  const failedUndos = (dut: string): string[] =>
    results
      .find(({ name }) => name === dut)
      ?.journeys.flatMap(({ id, leftBehind }) =>
        leftBehind.flatMap((item) => (item.error ? `${id} ${leftoverText(item)}` : [])),
      ) ?? [];
  const control = checksOf(CONTROL);
  const passing = new Set(control.filter(({ verdict }) => verdict === 'pass').map(({ requirement }) => requirement));
  return {
    controlProblems: control
      .filter((check) => isMiss(check) || errorOf(check))
      .map(describe)
      .concat(failedUndos(CONTROL)),
    withoutFault: [...passing].filter((id) => !trials.faults.some((fault) => requirementOf(fault) === id)),
    faults: trials.faults.map((fault) => assessFault(fault, checksOf(fault.name))),
    variations: trials.variations.map((variation) =>
      assessVariation(variation, checksOf(variation.name), control, failedUndos(variation.name)),
    ),
    combinations: trials.combinations.map((mix) =>
      assessVariation(mix, checksOf(mix.name), control, failedUndos(mix.name)),
    ),
    pairs: trials.pairs.map((pair) => assessPair(pair, checksOf(pairName(pair)))),
  };
}

export function hasPassed({
  controlProblems,
  withoutFault,
  faults,
  variations,
  combinations,
  pairs,
}: SelftestReport): boolean {
  return (
    controlProblems.length + withoutFault.length === 0 &&
    faults.every(({ caught, collateral }) => caught && collateral.length === 0) &&
    pairs.every(({ named }) => named) &&
    [...variations, ...combinations].every(({ tolerated }) => tolerated)
  );
}

function assessFault(fault: FaultInfo, checks: readonly PlacedCheck[]): FaultResult {
  const requirement = requirementOf(fault);
  const misses = checks.filter(isMiss);
  const caughtBy = misses.filter((check) => check.requirement === requirement).map(({ journey }) => journey);
  const collateral = new Set(
    misses.map((check) => check.requirement).filter((id) => id !== requirement && !fault.alsoBreaks.includes(id)),
  );
  const instead = caughtBy.length > 0 ? [] : checks.filter((check) => check.requirement === requirement).map(describe);
  return { name: fault.name, requirement, caught: caughtBy.length > 0, caughtBy, instead, collateral: [...collateral] };
}

function assessPair(pair: Pair, checks: readonly PlacedCheck[]): PairResult {
  const own = pair.flatMap((fault) => [requirementOf(fault), ...fault.alsoBreaks]);
  const missed = new Set(checks.filter(isMiss).map(({ requirement }) => requirement));
  const result = { name: pairName(pair), hidden: [] as string[], problems: [] as string[] };
  for (const fault of pair.filter((member) => !missed.has(requirementOf(member)))) {
    const findings = checks
      .filter(({ requirement }) => requirement === requirementOf(fault))
      .flatMap((check) => check.findings);
    const cause = findings.find(({ restsOn = '' }) => missed.has(restsOn))?.restsOn;
    if (cause) result.hidden.push(`${fault.name} rests on ${cause}`);
    else result.problems.push(`${fault.name} was missed`);
  }
  const isStray = (check: PlacedCheck): boolean =>
    errorOf(check) !== undefined || (isMiss(check) && !own.includes(check.requirement));
  result.problems.push(...checks.filter(isStray).map(describe));
  return { ...result, named: result.problems.length === 0 };
}

/** Skipping is no way to tolerate: each check has to pass as on the control, unless the variation concedes it. */
function assessVariation(
  { name, concedes = {}, skips = [] }: VariationInfo,
  checks: readonly PlacedCheck[],
  control: readonly PlacedCheck[],
  failedUndos: readonly string[],
): VariationResult {
  const upset = checks.filter((check) => {
    const usual = control.find(
      ({ journey, requirement }) => journey === check.journey && requirement === check.requirement,
    );
    if (check.verdict === 'skip' && skips.some((pattern) => matchesPattern(pattern, check.journey))) return false;
    const isLost = usual?.verdict === 'pass' && check.verdict !== 'pass';
    return (isMiss(check) || errorOf(check) !== undefined || isLost) && concedes[check.requirement] !== check.verdict;
  });
  const problems = [...upset.map(describe), ...failedUndos];
  return { name, tolerated: problems.length === 0, problems };
}

function describe(check: PlacedCheck): string {
  const { verdict, subject, actual, reason } =
    check.findings.find((finding) => finding.verdict === 'error' && !isMiss(check)) ?? check;
  return [`${check.journey} ${check.requirement}`, verdict, subject, reason ?? actual]
    .filter((part) => part !== undefined)
    .join(': ');
}
