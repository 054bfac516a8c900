import { NO_NETCONF } from '../dut/netconf.js';
import type { Service } from '../platforms/schema.js';
import type { JourneyInfo } from './journey.js';
import { missingConsent, NEEDS_SLOW, type RunOptions } from './options.js';

export interface Gaps {
  /** By the profile. */
  declared: readonly Service[];
  /** By asking the device. */
  found: readonly Service[];
}

/** Why a journey will not even start, if it will not. */
export function reasonToSkip(
  { needs, allow = [], slow }: JourneyInfo,
  gaps: Gaps,
  options: RunOptions,
): string | undefined {
  const [declared, found] = [gaps.declared, gaps.found].map((services) =>
    needs.find((need) => services.includes(need)),
  );
  if (declared) return `the device is declared to lack ${declared} (profile.lacks)`;
  if (found === 'netconf') return NO_NETCONF;
  if (found) return `the device lacks ${found}, which answers UNIMPLEMENTED`;
  if (slow && !options.slow) return NEEDS_SLOW;
  return allow.map((consent) => missingConsent(options, consent)).find((reason) => reason !== undefined);
}
