// Declaring a journey and its requirements, judging, and leaving a row open. api.ts gives the same to a vendor.
export type { Evidence } from '../clients/common/coverage.js';
export { withoutFeature, type Feature } from '../dut/features.js';
export type { Declaration } from '../journey/declared-changes.js';
export { journey, type Journey, type JourneyContext, type JourneyInfo } from '../journey/journey.js';
export type { Need, Prospect, Want } from '../journey/needs.js';
export { asSetUp, expectRejection, isAccepted, orSkip, requireAccepted, skipping } from '../judging/acceptance.js';
export { Check, shown, type Checker, type Judge, type Outcome } from '../judging/checks.js';
export { allows, DEFAULT_SEED, missingConsent, NEEDS_SLOW, requireConsent, type Consent } from '../judging/options.js';
export { may, must, open, should, type Requirement } from '../judging/requirement.js';
export { absenceOf, availabilityRow, declaredLack } from '../judging/service-rows.js';
export { restingOn, Unmet } from '../judging/unmet.js';
export {
  CannotJudge,
  ConnectionError,
  messageOf,
  NotApplicable,
  NotTried,
  Skip,
  Superseded,
} from '../support/errors.js';
