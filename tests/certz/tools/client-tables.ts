// Takes tables of client certificates to a bundle of one root, and to one of a thousand.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { judgeTable } from '../../common/table.js';
import type { ClientCases } from '../cases/client-cases.js';
import { withoutPkcs7 } from './dialect.js';
import { caSetOf } from './fixtures.js';
import type { Site } from './site.js';
import { SCALE_LIMIT_MS } from './steps.js';
import { visitOnce, type Cell, type Visitor } from './visits.js';

const DAY_MS = 86_400_000;
const HOUR = 1 / 24;
/** Before the next trusted client, since a device may lock out an address or account that keeps failing. */
const IN_A_ROW = 3;

export async function visitorsOf(site: Site, cases: ClientCases, isWelcome: boolean): Promise<Visitor[]> {
  const now = await site.dut.clock.tryNow();
  const margin = now === undefined ? 1 : HOUR + Math.abs(Number(now) / 1e6 - Date.now()) / DAY_MS;
  const makings = { home: site.home, stranger: await site.otherFamily('stranger'), margin };
  return Promise.all(
    Object.entries(cases).map(async ([name, make]) => ({
      name: `a certificate ${name}`,
      identity: await make(makings),
      isWelcome,
    })),
  );
}

/** For a bundle that is known to be in force, so nothing is waited for. */
export async function judgeVisitors(
  site: Site,
  row: Requirement,
  title: string,
  visitors: readonly Visitor[],
): Promise<void> {
  const cells: Cell[] = [];
  for (let start = 0; start < visitors.length; start += IN_A_ROW)
    cells.push(...(await visitOnce(site, { visitors: visitors.slice(start, start + IN_A_ROW) })));
  const isControl = ({ aspect }: { aspect: string }): boolean => aspect === 'control';
  for (const { name, actual } of cells.filter((cell) => isControl(cell) && !cell.held))
    site.check(row, `${title}: ${name}`).skip(`it was ${actual}, so no refusal there proves anything`);
  judgeTable(
    site.check,
    row,
    title,
    cells.filter((cell) => !isControl(cell)),
  );
}

/**
 * A device may verify clients in another way once the bundle is large. Resolves to whether it trusts 1,000 roots now,
 * with the home root last. That it has to is another row's business.
 */
export async function growBundle(site: Site, rows: readonly Requirement[]): Promise<boolean> {
  const { home, profile } = site;
  const { roots, first } = await caSetOf(home.root.key.kind, 1000);
  const fill = (): Promise<unknown> =>
    profile.fill(home.servers[0], [...roots.slice(0, -1), home.root.der], { withinMs: SCALE_LIMIT_MS });
  const isLoaded =
    !withoutPkcs7(await profile.dialect()) &&
    !((await orRefusal(fill())) instanceof RpcError) &&
    (await site.admits(first.clients[0])) &&
    (await site.admits(home.clients[0]));
  if (!isLoaded) for (const row of rows) site.check(row, '1000 roots').doesNotApply('the device does not load so many');
  return isLoaded;
}
