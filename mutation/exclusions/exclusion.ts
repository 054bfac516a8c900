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

/** By file of router/. */
export type Exclusions = Record<string, Exclusion[] | undefined>;
