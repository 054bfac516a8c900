import type { FaultInfo, Modifications, VariationInfo } from '../embedded/router-process.js';
import type { Outline } from '../journey/journey.js';
import { UNRESTRICTED_OPTIONS } from '../judging/options.js';
import type { DutPlan } from '../runner/plan.js';
import { matchesPattern } from '../support/patterns.js';
import { drawCombinations, type Combination } from './combinations.js';
import { requirementOf } from './fault-row.js';
import { drawPairs, pairName, type Pair } from './pairs.js';

export const CONTROL = 'control';

export interface Trials {
  faults: FaultInfo[];
  variations: VariationInfo[];
  combinations: Combination[];
  pairs: Pair[];
  /** Each is an embedded router, named after its faults or variations. The control has neither. */
  duts: DutPlan[];
}

/** The variations that the chosen journeys can meet, and the faults of their requirements. */
export function planTrials(
  { faults, variations }: Modifications,
  chosen: readonly Outline[],
  all: readonly Outline[],
  seed: number,
): Trials {
  const combinations = drawCombinations(variations, seed);
  const variationPlans = [
    ...combinations,
    ...variations.map((variation) => ({ ...variation, members: [variation.name] })),
  ].map(({ name, members, journeys: patterns }) =>
    planOf(
      name,
      { variations: members },
      chosen.filter(({ id }) => patterns.some((pattern) => matchesPattern(pattern, id))),
    ),
  );
  const control = { ...planOf(CONTROL, {}, chosen), options: UNRESTRICTED_OPTIONS };
  const pairs = drawPairs(faults, seed);
  const duts = [
    control,
    ...variationPlans,
    ...pairs.map((pair) => pairPlan(pair, chosen, all)),
    ...faults.map((fault) => faultPlan(fault, chosen, all)),
  ].filter((dut) => dut.journeys.length > 0);
  const isPlanned = ({ name }: { name: string }): boolean => duts.some((dut) => dut.name === name);
  return {
    faults: faults.filter(isPlanned),
    variations: variations.filter(isPlanned),
    combinations: combinations.filter(isPlanned),
    pairs: pairs.filter((pair) => isPlanned({ name: pairName(pair) })),
    duts,
  };
}

/** A fault may show in only one of its requirement's journeys, so the others follow the chosen ones until one has caught it. */
function faultPlan(fault: FaultInfo, chosen: readonly Outline[], all: readonly Outline[]): DutPlan {
  const until = requirementOf(fault);
  const judges = ({ requirements }: Outline): boolean => requirements.some(({ id }) => id === until);
  const journeys = chosen.some(judges)
    ? [...new Set([chosen, all].flatMap((list) => list.filter(judges).sort(narrowestFirst)))]
    : [];
  const plan = { ...planOf(fault.name, { faults: [fault.name] }, journeys), until };
  // An OPEN row can fail only by the letter of a plan.
  const isOpen = journeys[0]?.requirements.some(({ id, level }) => id === until && level === 'OPEN');
  return isOpen ? { ...plan, options: { ...plan.options, reading: 'plan' } } : plan;
}

/** Every journey of either row runs, so that each fault meets the other wherever it can. */
function pairPlan(pair: Pair, chosen: readonly Outline[], all: readonly Outline[]): DutPlan {
  const [first, second] = pair.map((fault) => faultPlan(fault, chosen, all)) as [DutPlan, DutPlan];
  const ids = first.journeys.length > 0 && second.journeys.length > 0 ? [...first.journeys, ...second.journeys] : [];
  const plan = planOf(
    pairName(pair),
    { faults: pair.map(({ name }) => name) },
    all.filter(({ id }) => ids.includes(id)),
  );
  return {
    ...plan,
    options: [first, second].find(({ options }) => options.reading === 'plan')?.options ?? plan.options,
  };
}

/** Such journeys tend to be the quickest. */
function narrowestFirst(a: Outline, b: Outline): number {
  return a.requirements.length - b.requirements.length;
}

/** The slow cases run on the control alone. */
function planOf(name: string, embedded: DutPlan['entry']['embedded'], journeys: readonly Outline[]): DutPlan {
  return {
    name,
    entry: { embedded },
    journeys: journeys.map(({ id }) => id),
    options: { ...UNRESTRICTED_OPTIONS, slow: false },
  };
}
