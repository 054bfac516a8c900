import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST_ROOT } from '../harness/support/package.js';
import type { Scope } from './scope.js';

export interface Mutant {
  /** Its switch. It holds only for this build. */
  id: string;
  /** Relative to router/. */
  file: string;
  line: number;
  /** The place of `original` in the source, in characters. */
  start: number;
  original: string;
  replacement: string;
  scope: Scope;
}

export const SOURCE_ROOT = join(DIST_ROOT, '..', 'router');
export const INSTRUMENTED_ROUTER = join(DIST_ROOT, 'mutation', 'instrumented-router.js');

export function sourceOf(file: string): string {
  return readFileSync(join(SOURCE_ROOT, file), 'utf8');
}
