// What the importers share.
import type { PlatformName } from '../platforms/index.js';
import { UsageError } from '../support/errors.js';
import type { Notes, Place } from './notes.js';

export type Duts = Record<string, object>;

export interface Job {
  /** From `--platform`. */
  platform: PlatformName | undefined;
  notes: Notes;
}

export function refusal({ path, line }: Place, problemAndCure: string): UsageError {
  return new UsageError(`${path}:${line}: ${problemAndCure}`);
}

/** A testbed would read `${` as the start of a variable. */
export function literal(text: string | undefined): string | undefined {
  return text?.replaceAll('${', '$$$${');
}
