import type { Modification } from '../seams/wrap.js';

export interface Fault {
  /** The requirement that it breaks, with `:suffix` where there are several. */
  name: string;
  description: string;
  /** Other requirements that no device could meet while it has this fault. */
  alsoBreaks: string[];
  apply: Modification;
}

export function fault(name: string, description: string, apply: Modification, alsoBreaks: string[] = []): Fault {
  return { name, description, apply, alsoBreaks };
}
