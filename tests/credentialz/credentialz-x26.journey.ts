import { DAY, type Instant } from '../../harness/kit/basics.js';
import type { Dut } from '../../harness/kit/device.js';
import { journey, NotApplicable, type Requirement } from '../../harness/kit/journey.js';
import { counterPaths, risesOf, type Rise } from '../common/counters.js';
import { leafName } from '../common/labels.js';
import { sight } from '../common/leaves.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { credentialz } from './requirements.js';
import { SSH_SERVER } from './tools/host-changes.js';
import { Lab } from './tools/lab.js';
import { waysIn, type Way } from './tools/login-ways.js';
import { admits } from './tools/logins.js';
import { isRight, leafProbes, takeProbe } from './tools/probes.js';
import { Roster } from './tools/roster.js';

const { accessAccepts, accessRejects, countersApart } = credentialz.telemetry;
const ROWS = [accessAccepts, accessRejects, countersApart];

const COUNTERS = `${SSH_SERVER}/counters`;
const EVENTS = [
  { row: accessAccepts, event: 'access-accept', other: 'access-reject', isAdmitted: true },
  { row: accessRejects, event: 'access-reject', other: 'access-accept', isAdmitted: false },
];
type Event = (typeof EVENTS)[number];

export default journey(
  'Credentialz-X26',
  { title: 'Login counters for each way in', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const roster = await Roster.open(lab, ROWS);
    const ways = await waysIn(roster);
    const { value, unread } = await sight(dut, `${COUNTERS}/access-accepts`);
    if (value === undefined) throw unread ?? new NotApplicable(`the device does not serve ${COUNTERS}`);

    const missed = new Set<Requirement>();
    const judge = (row: Requirement, title: string, cells: TableCell[]): void => {
      if (!judgeTable(check, row, title, cells, 'the login did not go as expected')) missed.add(row);
    };
    await lab.part(ROWS, () =>
      roster.trusting(async () => {
        for (const way of ways)
          for (const event of EVENTS.filter(({ row }) => !missed.has(row))) {
            const title = `${event.isAdmitted ? 'an admitted' : 'a refused'} login with ${way.name}`;
            const { rises, others } = await count(dut, way, event, !missed.has(countersApart));
            judge(event.row, title, rises);
            if (!missed.has(countersApart)) judge(countersApart, title, others);
          }
      }),
    );
  },
);

/** Logs in until the event's leaves have risen and, for `isApart`, the other two have once stood still. */
async function count(
  dut: Dut,
  way: Way,
  { event, other, isAdmitted }: Event,
  isApart: boolean,
): Promise<Record<'rises' | 'others', TableCell[]>> {
  let others: TableCell[] = [];
  let hasStood = false;
  async function logIn(): Promise<boolean> {
    // A good login parts the bad ones. It may be counted late, so it never comes just before a comparison.
    if (hasStood && !isAdmitted) await admits(dut, way.right);
    const earlier = await Promise.all(counterPaths(COUNTERS, other).map((path) => sight(dut, path)));
    const isAsExpected = (await admits(dut, isAdmitted ? way.right : way.wrong)) === isAdmitted;
    if (hasStood) return isAsExpected;
    others = await Promise.all(leafProbes(dut, 'the SSH server', earlier).map(takeProbe));
    hasStood = others.every(isRight);
    if (!hasStood && !isAdmitted) await admits(dut, way.right);
    return isAsExpected;
  }
  const rises = await risesOf(dut, counterPaths(COUNTERS, event), logIn, (attempt, haveRisen) =>
    dut.ssh.retry(attempt, (result) => haveRisen(result) && (!isApart || hasStood)),
  );
  const now = await dut.clock.tryNow();
  return { rises: rises?.map((rise) => cellOf(rise, now)) ?? [], others: rises ? others : [] };
}

/** A time has to be in nanoseconds. A day's room covers any time zone. */
function cellOf({ reading, before, hasRisen }: Rise, now: Instant | undefined): TableCell {
  const name = leafName(reading.path);
  const cell = { name, actual: reading.value ?? 'absent', on: [reading] };
  if (!hasRisen || !name.startsWith('last-') || now === undefined)
    return { ...cell, expected: `more than ${before}`, held: hasRisen };
  const time = BigInt(cell.actual);
  return { ...cell, expected: `within a day of ${now}`, held: time > now - DAY && time < now + DAY };
}
