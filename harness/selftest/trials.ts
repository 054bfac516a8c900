import type { FaultInfo, Modifications, VariationInfo } from '../embedded/router-process.js';
import type { Journey } from '../journey/journey.js';
import { UNRESTRICTED_OPTIONS } from '../journey/options.js';
import type { DutPlan } from '../runner/plan.js';
import { matchesPattern } from '../support/patterns.js';

export const CONTROL = 'control';

export interface Trials {
  faults: FaultInfo[];
  variations: VariationInfo[];
  /** Each is an embedded router, named after its one fault or variation. The control has neither. */
  duts: DutPlan[];
}

export function requirementOf(fault: FaultInfo): string {
  return fault.name.replace(/:.*/, '');
}

/** The faults and variations that these journeys can meet. */
export function planTrials({ faults, variations }: Modifications, journeys: readonly Journey[]): Trials {
  const plan = (name: string, embedded: DutPlan['entry']['embedded'], chosen: readonly Journey[]): DutPlan => ({
    name,
    entry: { embedded },
    journeys: chosen.map(({ id }) => id),
    options: UNRESTRICTED_OPTIONS,
  });
  const faultPlans = faults.map((fault) => {
    const rowIn = ({ requirements }: Journey): Journey['requirements'][number] | undefined =>
      requirements.find(({ id }) => id === requirementOf(fault));
    const dut = plan(fault.name, { faults: [fault.name] }, journeys.filter(rowIn));
    // An OPEN row can fail only by the letter of a plan.
    const isOpen = journeys.some((journey) => rowIn(journey)?.level === 'OPEN');
    return isOpen ? { ...dut, options: { ...dut.options, reading: 'plan' as const } } : dut;
  });
  const variationPlans = variations.map(({ name, journeys: patterns }) =>
    plan(
      name,
      { variations: [name] },
      journeys.filter(({ id }) => patterns.some((pattern) => matchesPattern(pattern, id))),
    ),
  );
  const duts = [plan(CONTROL, {}, journeys), ...variationPlans, ...faultPlans].filter((dut) => dut.journeys.length > 0);
  const isPlanned = ({ name }: { name: string }): boolean => duts.some((dut) => dut.name === name);
  return { faults: faults.filter(isPlanned), variations: variations.filter(isPlanned), duts };
}
