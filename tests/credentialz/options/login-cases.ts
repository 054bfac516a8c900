// The options that decide whether a key logs in at all.
import ipaddr from 'ipaddr.js';
import { DAY, formatInstant, type Instant } from '../../../harness/kit/basics.js';
import { credentialz } from '../requirements.js';
import { farFuture } from '../tools/keys.js';
import type { Option, OptionCase } from './option-case.js';
import { NO_PTY } from './privilege-cases.js';

const { from, expiryTime, several } = credentialz.options;

export interface Whereabouts {
  /** The suite's address as the device sees it, unless that is translated. */
  source: string | undefined;
  /** A range that does not hold it. */
  elsewhere: string;
  now: Instant | undefined;
}

const ANYWHERE = '0.0.0.0/0,::/0';
const BOTH_FAMILIES = '2001:db8::/32,198.51.100.0/24';
const FAR_AWAY = '203.0.113.255';

const fromCase = (effect: 'admitted' | 'refused', patterns: string): OptionCase => ({
  row: from,
  options: [['FROM', patterns]],
  effect,
});
export const expiryCase = (effect: 'admitted' | 'refused', time: string): OptionCase => ({
  row: expiryTime,
  options: [['EXPIRY_TIME', time]],
  effect,
});

/** The plainest case of each outcome, which other tables build on. */
export function basicCases({
  source,
  elsewhere,
  now,
}: Whereabouts): Record<'here' | 'away' | 'current' | 'expired', OptionCase> {
  const [ahead, past] = datesAround(now);
  return {
    here: fromCase('admitted', source ?? ANYWHERE),
    away: fromCase('refused', elsewhere),
    current: expiryCase('admitted', ahead),
    expired: expiryCase('refused', past),
  };
}

export function fromCases(whereabouts: Whereabouts): OptionCase[] {
  const { source, elsewhere } = whereabouts;
  const { here, away } = basicCases(whereabouts);
  const us = source ?? ANYWHERE;
  const notUs = us.replace(/^|,/g, '$&!');
  return [
    here,
    away,
    fromCase('admitted', `${us},${elsewhere},${FAR_AWAY}`),
    fromCase('admitted', `${elsewhere},${us},${FAR_AWAY}`),
    fromCase('admitted', `${elsewhere},${FAR_AWAY},${us}`),
    fromCase('admitted', `${BOTH_FAMILIES},${us}`),
    fromCase('admitted', '?*'),
    fromCase('admitted', `*,!${elsewhere}`),
    fromCase('refused', `!${elsewhere}`),
    fromCase('refused', `${notUs},*`),
    fromCase('refused', `*,!${elsewhere},${notUs}`),
    fromCase('refused', `${us},!*`),
    ...(source === undefined ? [] : nearSource(source)),
  ];
}

function nearSource(source: string): OptionCase[] {
  const bytes = ipaddr.parse(source).toByteArray();
  const [last = 0, bits] = [bytes.at(-1), bytes.length * 8];
  const ending = (byte: number): string => ipaddr.fromByteArray([...bytes.slice(0, -1), byte]).toString();
  const stem = source.slice(0, -1);
  const [ours, next] = [`${ending(last & ~3)}/${bits - 2}`, `${ending((last & ~3) ^ 4)}/${bits - 2}`];
  return [
    fromCase('admitted', ours),
    fromCase('refused', next),
    fromCase('refused', `${ending(last ^ 1)}/${bits}`),
    // Each form of pattern, negated, against another form.
    fromCase('refused', `*,!${ours}`),
    fromCase('refused', `!${stem}?,${ours}`),
    fromCase('refused', `${ours},!${source}`),
    fromCase('admitted', `${source},!${next},!${source}?`),
    fromCase('refused', ending(last ^ 1)),
    fromCase('admitted', `${stem}?`),
    fromCase('admitted', `${source.slice(0, 2)}*`),
    fromCase('refused', `${source}?`),
    // The start of the address, as a whole pattern.
    fromCase('refused', `?${stem.slice(1)}`),
  ];
}

export function expiryCases(whereabouts: Whereabouts): OptionCase[] {
  const { current, expired } = basicCases(whereabouts);
  const [ahead, past] = datesAround(whereabouts.now);
  return [
    current,
    expired,
    expiryCase('admitted', `${ahead}0000`),
    expiryCase('refused', `${past}2359`),
    expiryCase('admitted', `${ahead}000000`),
    expiryCase('refused', `${past}235959`),
  ];
}

/** The option that decides is the first, the middle and the last of three. */
export function severalCases(whereabouts: Whereabouts): OptionCase[] {
  const { here, away, current, expired } = basicCases(whereabouts);
  const together = (effect: OptionCase['effect'], ...restsOn: OptionCase[]): OptionCase => ({
    row: several,
    options: restsOn.flatMap(({ options }): readonly Option[] => options),
    effect,
    restsOn,
  });
  return [
    together('admitted', here, current),
    together('refused', away, current),
    together('refused', here, expired),
    together('refused', expired, here, NO_PTY),
    together('refused', here, expired, NO_PTY),
    together('refused', NO_PTY, current, away),
    together({ pty: false }, here, current, NO_PTY),
  ];
}

/** As YYYYMMDD, far enough off for any time zone. */
function datesAround(now: Instant | undefined): [ahead: string, past: string] {
  const dateOf = (instant: Instant): string => formatInstant(instant).slice(0, 10).replaceAll('-', '');
  return now === undefined
    ? [dateOf(farFuture()), dateOf(365n * DAY)]
    : [dateOf(now + 3n * DAY), dateOf(now - 3n * DAY)];
}
