import { NO_NETCONF } from '../dut/netconf.js';
import { missingConsent, NEEDS_SLOW, type RunOptions } from '../judging/options.js';
import { absenceOf, declaredLack } from '../judging/service-rows.js';
import type { Service } from '../platforms/schema.js';
import { NotTried, type Skip } from '../support/errors.js';
import type { JourneyInfo } from './journey.js';

export interface Gaps {
  /** By the profile. */
  declared: readonly Service[];
  /** By asking the device. */
  found: readonly Service[];
}

/** Why a journey will not even start, if it will not. */
export function reasonToSkip(journey: JourneyInfo, gaps: Gaps, options: RunOptions): Skip | undefined {
  const { needs, allow = [], slow, judgesPresence } = journey;
  const [declared, found] = [gaps.declared, gaps.found].map((services) =>
    needs.find((need) => services.includes(need)),
  );
  if (declared) return declaredLack(declared);
  if (found === 'netconf') return new NotTried(NO_NETCONF);
  if (found && !judgesPresence) return absenceOf(found);
  if (slow && !options.slow) return new NotTried(NEEDS_SLOW);
  const missing = allow.map((consent) => missingConsent(options, consent)).find((reason) => reason !== undefined);
  return missing === undefined ? undefined : new NotTried(missing);
}
