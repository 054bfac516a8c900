// A row may need a consent that it did not need when a baseline was made. That says nothing about the device.
import { allows, consentAskedBy, type Consent } from '../judging/options.js';
import type { ComparableCheck } from './model.js';

/** Rows have moved behind these. One that now needs only another, as for a spare server that is gone, shows a change in the device. */
const ASKED_ANEW: readonly Consent[] = ['ssh-server', 'policy-uploads', 'default-profile'];

/**
 * The consents for want of which a check was skipped, if the baseline's run had none of them.
 * `checks` are all those of the device, and `had` is undefined if the baseline does not tell.
 */
export function newlyWanted(
  check: ComparableCheck,
  checks: readonly ComparableCheck[],
  had: readonly string[] | undefined,
): Consent[] {
  const wanted = [...new Set(wantedBy(check, checks, new Set()))];
  const hasMoved = wanted.some((consent) => ASKED_ANEW.includes(consent));
  return hasMoved && had && !wanted.some((consent) => allows(had, consent)) ? wanted : [];
}

function wantedBy(check: ComparableCheck, checks: readonly ComparableCheck[], seen: Set<string>): Consent[] {
  if (!isUnjudged(check)) return [];
  return (check.findings ?? [check]).flatMap(({ verdict, reason = '', restsOn }) => {
    if (verdict !== 'skip') return [];
    const asked = reason.split(/(?=needs --allow)/).flatMap((part) => consentAskedBy(part) ?? []);
    if (asked.length > 0 || restsOn === undefined || seen.has(restsOn)) return asked;
    seen.add(restsOn);
    const bases = checks.filter(({ requirement }) => requirement === restsOn);
    const isUnmet = bases.some((base) => base.verdict !== 'pass' && !isUnjudged(base));
    return isUnmet ? [] : bases.flatMap((base) => wantedBy(base, checks, seen));
  });
}

function isUnjudged({ verdict }: ComparableCheck): boolean {
  return verdict === 'skip' || verdict === 'observed';
}
