import type { Dut } from '../../harness/kit/device.js';
import type { Checker, Requirement } from '../../harness/kit/journey.js';
import { leafName } from './labels.js';
import { FAILS_TO_READ, isAbsent, isNeverServed, noteIfAbsent, sight, type Sighting } from './leaves.js';

export interface Rise {
  reading: Sighting;
  before: bigint;
  hasRisen: boolean;
}

/** Repeats an attempt until its result is accepted or time is up. */
type Patience = (
  attempt: () => Promise<Rise[] | undefined>,
  isAccepted: (rises: Rise[] | undefined) => boolean,
) => Promise<Rise[] | undefined>;

/** The count and the time of the latest event, as the gNSI models name them: `access-accepts`, `last-access-accept`. */
export function counterPaths(parent: string, event: string): string[] {
  return [`${parent}/${event}s`, `${parent}/last-${event}`];
}

/**
 * Causes an event until all the leaves have risen, since a time leaf may have whole seconds only.
 * `cause` resolves to whether the event happened. Undefined if it did not.
 */
export async function risesOf(
  dut: Dut,
  paths: readonly string[],
  cause: () => Promise<boolean>,
  patience: Patience = (...args) => dut.eventually(...args),
): Promise<Rise[] | undefined> {
  const read = (): Promise<Sighting[]> => Promise.all(paths.map((path) => sight(dut, path)));
  const numberOf = ({ value = '' }: Sighting): bigint => BigInt(/^\d+$/.test(value) ? value : 0);
  const earlier = await read();
  const first = earlier.map(numberOf);
  async function attempt(): Promise<Rise[] | undefined> {
    if (!(await cause())) return undefined;
    return (await read()).map((reading, index) => ({
      reading,
      before: first[index] ?? 0n,
      hasRisen: numberOf(reading) > (first[index] ?? 0n),
    }));
  }
  if (earlier.every(({ unread }) => unread)) return attempt();
  const isHopeless = (reading: Sighting): boolean => isAbsent(reading) && isNeverServed(dut, reading.asked);
  const rises = await patience(
    attempt,
    (all) => all?.every(({ hasRisen, reading }) => hasRisen || isHopeless(reading)) ?? true,
  );
  if (rises?.every(({ reading }) => isAbsent(reading))) for (const { reading } of rises) noteIfAbsent(dut, reading);
  return rises;
}

export function judgeRises(check: Checker, row: Requirement, rises: readonly Rise[] | undefined): void {
  if (!rises) check(row).skip('what should have moved the counter did not go as expected');
  for (const { reading, before, hasRisen } of rises ?? []) {
    const rise = check(row, leafName(reading.path));
    if (reading.hasFailed) rise.holds(false, `more than ${before}`, FAILS_TO_READ);
    else if (reading.unread) rise.skip(reading.unread);
    else rise.on(reading).holds(hasRisen, `more than ${before}`, reading.value ?? 'absent');
  }
}
