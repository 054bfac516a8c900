import type { Dut } from '../dut/dut.js';
import type { Checker } from '../judging/checks.js';
import type { Consent, RunOptions } from '../judging/options.js';
import type { Requirement } from '../judging/requirement.js';
import type { Accounts } from '../operations/accounts.js';
import type { Service } from '../platforms/schema.js';
import type { Changes } from '../safety/changes.js';

export interface JourneyContext {
  dut: Dut;
  accounts: Accounts;
  changes: Changes;
  check: Checker;
  options: RunOptions;
}

export const ROTATABLES = ['credentials', 'ssl-profiles', 'authz', 'pathz', 'ssh-server'] as const;
export type Rotatable = (typeof ROTATABLES)[number];

export interface JourneyInfo {
  title: string;
  /** Each of these has to be judged or skipped, and no other can be. */
  requirements: readonly Requirement[];
  /** It is skipped on a device that is declared to lack one of these. */
  needs: readonly Service[];
  /** It judges whether those are there, so it runs before all others, and also where they are missing. */
  judgesPresence?: boolean;
  /** It is skipped without all of these consents. */
  allow?: readonly Consent[];
  /** It waits for minutes, so it is skipped without --slow. */
  slow?: boolean;
  /** For one that needs the factory state, or that may damage the device. */
  runs?: 'first' | 'last';
  /** What a user's own journey changes, in words. The built-in ones are in tests/<area>/changes.ts. */
  changes?: readonly string[];
  /** What a user's own journey rotates. */
  rotates?: readonly Rotatable[];
}

/** All of a journey that is plain data. */
export interface Outline extends JourneyInfo {
  id: string;
}

export interface Journey extends Outline {
  steps(context: JourneyContext): Promise<void>;
}

/** The default export of a file named after the id: ACCTZ-3.1 is tests/acctz/acctz-3.1.journey.ts. */
export function journey(id: string, info: JourneyInfo, steps: Journey['steps']): Journey {
  return { id, ...info, steps };
}

/** The flags without which it is skipped. */
export function flagsOf({ allow = [], slow }: Pick<JourneyInfo, 'allow' | 'slow'>): string[] {
  return [...(allow.length > 0 ? [`--allow ${allow.join(',')}`] : []), ...(slow ? ['--slow'] : [])];
}
