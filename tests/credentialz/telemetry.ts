import type { Reading } from '../../harness/clients/gnmi/client.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Dut } from '../../harness/dut/dut.js';
import { shown } from '../../harness/journey/checks.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { SECOND } from '../../harness/support/time.js';
import type { Labelled } from './account-changes.js';
import { SSH_SERVER } from './host-changes.js';
import type { Lab } from './lab.js';
import { admits } from './logins.js';
import { credentialz } from './requirements.js';

const { accountVersion, hostVersion, createdOn, createdOnUnit, accessAccepts, accessRejects } = credentialz.telemetry;

export const ACCOUNT_LABEL_ROWS = [accountVersion, createdOn, createdOnUnit];
export const HOST_LABEL_ROWS = [hostVersion, createdOn, createdOnUnit];

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Waits for a leaf to have one of these values. Returns the last reading. */
export function awaitLeaf(dut: Dut, path: string, ...values: (string | undefined)[]): Promise<Reading<string>> {
  return dut.eventually(
    () => dut.gnmi.leaf(path),
    ({ value }) => values.includes(value),
  );
}

/** Judges those of `rows` that concern the labels of a committed change. */
export async function judgeLabels(
  { dut, check, hostLimit }: Lab,
  { leaf, labels }: Labelled,
  rows: readonly Requirement[],
): Promise<void> {
  const isOnHost = leaf.startsWith(SSH_SERVER);
  if (isOnHost && hostLimit) return rows.forEach((row) => check(row, nameOf(leaf)).skip(hostLimit));

  const version = await awaitLeaf(dut, `${leaf}-version`, labels.version);
  check(isOnHost ? hostVersion : accountVersion, nameOf(version.path))
    .on(version)
    .equal(version.value, labels.version);
  if (!rows.includes(createdOn)) return;

  const units = new Map([
    [`${labels.createdOn}`, 'seconds'],
    [`${labels.createdOn * SECOND}`, 'nanoseconds'],
  ]);
  const time = await awaitLeaf(dut, `${leaf}-created-on`, ...units.keys());
  const unit = units.get(time.value ?? '');
  check(createdOn, nameOf(time.path))
    .on(time)
    .holds(unit !== undefined, [...units.keys()].join(' or '), time.value ?? 'absent');
  if (rows.includes(createdOnUnit))
    check(createdOnUnit, nameOf(time.path)).observe(unit ?? 'neither seconds nor nanoseconds');
}

/** The two leaves of a kind of credential, as they stand. */
export async function readLabels(dut: Dut, leaf: string): Promise<Map<string, string | undefined>> {
  const paths = [`${leaf}-version`, `${leaf}-created-on`];
  return new Map(await Promise.all(paths.map(async (path) => [path, (await dut.gnmi.leaf(path)).value] as const)));
}

/** The two leaves once they show a committed change. Empty if they never do, which other rows judge. */
export async function shownLabels(dut: Dut, { leaf, labels }: Labelled): Promise<Map<string, string | undefined>> {
  const { value } = await awaitLeaf(dut, `${leaf}-version`, labels.version);
  return value === labels.version ? readLabels(dut, leaf) : new Map();
}

export async function expectLabels(
  { dut, check }: Lab,
  row: Requirement,
  earlier: ReadonlyMap<string, string | undefined>,
): Promise<void> {
  if (earlier.size === 0) check(row).skip('the version leaf never showed the committed version');
  for (const [path, value] of earlier) {
    const reading = await awaitLeaf(dut, path, value);
    check(row, nameOf(path))
      .on(reading)
      .holds(reading.value === value, shown(value), shown(reading.value));
  }
}

export function judgeAccepts(lab: Lab, credential: SshCredential): Promise<void> {
  return judgeCounter(lab, accessAccepts, 'accept', () => admits(lab.dut, credential));
}

export function judgeRejects(lab: Lab, credential: SshCredential, control: SshCredential): Promise<void> {
  return judgeCounter(
    lab,
    accessRejects,
    'reject',
    async () => (await admits(lab.dut, control)) && !(await admits(lab.dut, credential)),
  );
}

/** Repeats the login, since the time leaf may have whole seconds only. `cause` resolves to whether it went as meant. */
async function judgeCounter(
  { dut, check }: Lab,
  row: Requirement,
  event: string,
  cause: () => Promise<boolean>,
): Promise<void> {
  const paths = [`${SSH_SERVER}/counters/access-${event}s`, `${SSH_SERVER}/counters/last-access-${event}`];
  const read = (): Promise<Reading<string>[]> => Promise.all(paths.map((path) => dut.gnmi.leaf(path)));
  const numberOf = (reading: Reading<string> | undefined): bigint =>
    BigInt(/^\d+$/.exec(reading?.value ?? '')?.[0] ?? 0);
  const before = await read();
  const hasRisen = (reading: Reading<string>, index: number): boolean => numberOf(reading) > numberOf(before[index]);

  const after = await dut.ssh.retry(
    async () => ((await cause()) ? read() : undefined),
    (readings) => readings?.every(hasRisen) ?? true,
  );
  if (!after) return check(row).skip('the login that should move the counter did not go as expected');
  if (after.every(({ value }) => value === undefined))
    return check(row).skip(`the device does not serve ${SSH_SERVER}/counters`);
  after.forEach((reading, index) =>
    check(row, nameOf(reading.path))
      .on(reading)
      .holds(hasRisen(reading, index), `more than ${numberOf(before[index])}`, reading.value ?? 'absent'),
  );
}
