import { requirementsOf } from '../journey/catalog.js';
import type { Outline } from '../journey/journey.js';
import { asRead, type Reading } from '../judging/requirement.js';
import { groupBy } from '../support/collections.js';
import type { ReportedRequirement } from './model.js';

export const LEFT_OUT = 'left out by --journey. Run without that filter';

/** All that a device is measured against. */
export interface Catalogue {
  requirements: ReportedRequirement[];
  /** By requirement: the journeys that list it. */
  listings: ReadonlyMap<string, readonly { id: string; needs: readonly string[] }[]>;
  /** Why the results hold no check of a row that this journey lists. */
  whyAbsent: (journey: string) => string;
}

export function catalogueOf(journeys: readonly Outline[], reading: Reading): Catalogue {
  const listed = journeys.flatMap(({ id, needs, requirements }) => requirements.map((row) => ({ id, needs, row })));
  return {
    requirements: requirementsOf(journeys)
      .map((row) => asRead(row, reading))
      .map(({ id, level, statement, source }) => ({ id, level, statement, source })),
    listings: groupBy(listed, ({ row }) => row.id),
    whyAbsent: () => LEFT_OUT,
  };
}
