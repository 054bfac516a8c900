// Keys that expire minutes from now. EXPIRY_TIME is in the device's time zone, so some zone has to explain what they do.
import { DAY, formatInstant, SECOND, type Instant } from '../../../harness/kit/basics.js';
import { NotTried, Skip } from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';
import type { Key } from '../tools/keys.js';
import type { Lab } from '../tools/lab.js';
import { expiryCase } from './login-cases.js';
import type { OptionTable } from './option-table.js';

const MINUTE = 60n * SECOND;
const MARGIN = 2n * MINUTE;
/** The clock that is read may lag. */
const LAG = 5n * SECOND;

/** In minutes east of UTC: each half hour from -12:00 to +14:00, and the four that end in :45. */
const ZONES = [...Array.from({ length: 53 }, (_, index) => (index - 24) * 30), 345, 525, 765, 825].sort(
  (a, b) => a - b,
);

const EXPECTED =
  'in some time zone, a key with two minutes left is admitted, and one that is two minutes over is refused';

/** Starts with UTC, and halves the zones that are left. Without a clock there is nothing to try. */
export async function judgeNearExpiry({ dut, check }: Lab, table: OptionTable<Key>): Promise<void> {
  const row = check(credentialz.options.expiryTime, "minutes from the device's time");
  const seen: string[] = [];
  let zones = ZONES;
  for (let zone: number | undefined = 0; zone !== undefined; zone = zones[zones.length >> 1]) {
    const now = await dut.clock.tryNow();
    if (now === undefined || now < DAY) return;
    const local = now + BigInt(zone) * MINUTE;
    const cases = [expiryCase('admitted', timeOf(local + MARGIN)), expiryCase('refused', timeOf(local - MARGIN))];
    const held: boolean[] = [];
    for (const [, outcome] of await table.outcomesOf(cases)) {
      if (outcome instanceof Skip) throw outcome;
      held.push(outcome.held);
      seen.push(`at ${timeOf(now)} UTC, ${outcome.name} is ${outcome.actual}`);
    }
    if (held.every(Boolean)) return void row.holds(true, EXPECTED, `so it is at ${zone} minutes east of UTC`);
    if ((await dut.clock.now()) - now > MARGIN - LAG) throw new NotTried('the logins took as long as a key had left');
    const tried: number = zone;
    zones = zones.filter((other) => (held[0] ? other < tried : other > tried));
  }
  row.holds(false, EXPECTED, seen.join('; '));
}

/** As YYYYMMDDHHMMSS. */
function timeOf(instant: Instant): string {
  return formatInstant(instant).slice(0, 19).replace(/\D/g, '');
}
