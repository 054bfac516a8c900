// Time, waiting and text.
export { groupBy } from '../support/collections.js';
export { memoized } from '../support/memo.js';
export { notify, whileWaiting } from '../support/notices.js';
export { matchesPattern } from '../support/patterns.js';
export { counted } from '../support/text.js';
export { DAY, formatInstant, inSeconds, instantOf, SECOND, timestampOf, type Instant } from '../support/time.js';
export { Deadline, Doorbell, poll, type Patience } from '../support/waiting.js';
