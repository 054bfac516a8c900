// What a report says of how a device was left. None of it is a secret.

/**
 * `consented` and `listed` are among the journeys' `leftBehind`, without and with an error. A `leftover` is the run's own
 * and is not. What is `unexplained` may be somebody else's work during the run.
 */
export const CAUSES = ['leftover', 'listed', 'unexplained', 'consented'] as const;
export type Cause = (typeof CAUSES)[number];

export interface DeviceDifference {
  what: string;
  /** Absent where there was nothing. */
  before?: string;
  after?: string;
  cause: Cause;
}

export interface NotCompared {
  what: string;
  reason: string;
}

/** `unknown` if no difference was seen, but the run may have made one where it could not look. */
export const OUTCOMES = ['left-as-found', 'changed', 'unknown'] as const;

export interface Fingerprint {
  outcome: (typeof OUTCOMES)[number];
  /** What was read both before and after the run. */
  compared: string[];
  notCompared: NotCompared[];
  differences: DeviceDifference[];
}
