// The ways in which a rotation ends without finalize.
import { RotationBusy, type Abandonment } from '../../../harness/kit/grpc.js';
import { Unmet, type Requirement } from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';

const { rollbackOnDisconnect, rollbackOnRejection, lockReleased } = credentialz.rotate;

export type Break = Abandonment | 'rejection';

/** A cancel comes first, since the others rest on it. */
export const BREAKS: Record<Break, string> = {
  cancel: 'a cancel',
  'half-close': 'a half-close',
  disconnect: 'a dropped connection',
  rejection: 'a rejected later request',
};

export const ALL_BREAKS = Object.keys(BREAKS) as Break[];

export const NOTHING_REJECTED = 'the device rejects no invalid request that was tried';

/** The row that demands a rollback, given the one that would after a cancel. */
export function rollbackRow(how: Break, afterCancel: Requirement): Requirement {
  return how === 'cancel' ? afterCancel : how === 'rejection' ? rollbackOnRejection : rollbackOnDisconnect;
}

/** For the first rotation after one of the suite's has ended. A lock that outlasts the wait is then that one's. */
export function afterEnding<T>(subject: string, next: Promise<T>): Promise<T> {
  return next.catch((error: unknown) => {
    if (!(error instanceof RotationBusy)) throw error;
    throw new Unmet(lockReleased, { subject, expected: 'it can start', actual: error.message });
  });
}
