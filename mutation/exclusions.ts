// The mutants that are left out of the figure, by file of router/.

export interface Exclusion {
  /** Source text that occurs once in the file. Mutants inside it are left out. */
  code: string;
  /** Narrows that to the mutants of just this part of it. */
  only?: string;
  /** Narrows that to the mutants with this replacement. */
  becomes?: string;
  kind: 'equivalent' | 'no requirement';
  why: string;
}

export const EXCLUSIONS: Record<string, Exclusion[] | undefined> = {};
