import type { Modification } from '../seams/wrap.js';

/** Something that a conforming device may do, and that the suite must therefore tolerate. */
export interface Variation {
  name: string;
  description: string;
  /** Patterns of the journeys that it could upset. */
  journeys: string[];
  /** The MUST and SHOULD rows that cannot pass on such a device, with the verdict that they get instead. */
  concedes?: Record<string, 'skip' | 'warn'>;
  /** Patterns of the journeys in which any row may be skipped on such a device. */
  skips?: string[];
  /** Patterns of the variations that it cannot be combined with. */
  excludes?: string[];
  /** Real devices are reported to have it, and one device may have all of these at once. */
  isHabit?: true;
  apply: Modification;
}
