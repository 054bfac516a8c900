import type { Dut } from '../../../harness/kit/device.js';
import { NotApplicable, shown, Skip, Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { counterPaths, judgeRises, risesOf } from '../../common/counters.js';
import { echoOf, judgeEcho, judgeEchoIfReported, labelEchoes, leafName } from '../../common/labels.js';
import { FAILS_TO_READ, isAbsent, NOT_REPORTED, sight, type Sighting } from '../../common/leaves.js';
import { credentialz } from '../requirements.js';
import type { Labelled } from './account-changes.js';
import { SSH_SERVER } from './host-changes.js';
import type { Lab } from './lab.js';
import { admits } from './logins.js';
import { onceWithdrawn } from './withdrawn-labels.js';

const { accountVersion, hostVersion, createdOn, createdOnUnit, labelsServed, accessAccepts, accessRejects } =
  credentialz.telemetry;

export const ACCOUNT_LABEL_ROWS = [accountVersion, createdOn, labelsServed, createdOnUnit];
export const HOST_LABEL_ROWS = [hostVersion, createdOn, labelsServed, createdOnUnit];

/**
 * Judges those of `rows` that concern the labels of a committed change.
 * If the change had no effect either, `failure` says so, and wrong labels are taken to have the same cause.
 */
export async function judgeLabels(
  { dut, check, hostLimit }: Lab,
  { leaf, labels }: Labelled,
  rows: readonly Requirement[],
  failure?: Skip,
): Promise<void> {
  const isOnHost = leaf.startsWith(SSH_SERVER);
  if (isOnHost && hostLimit) return rows.forEach((row) => check(row, leafName(leaf)).skip(hostLimit));

  const [version, time] = await labelEchoes(dut, `${leaf}-`, labels);
  if (failure instanceof Unmet && !version.isRight)
    return rows.forEach((row) => check(row, leafName(leaf)).skip(failure));
  const echoes = new Map([
    [isOnHost ? hostVersion : accountVersion, version],
    [createdOn, time],
  ]);
  for (const [row, echo] of [...echoes].filter(([judged]) => rows.includes(judged))) {
    const { unread, hasFailed, value, path } = echo.reading;
    judgeEchoIfReported(check, row, echo);
    const served = check(labelsServed, leafName(path));
    if (hasFailed) served.holds(false, 'served', FAILS_TO_READ);
    else if (unread) served.skip(unread);
    else served.holds(value !== undefined, 'served', value === undefined ? 'absent' : 'served');
  }
  if (!rows.includes(createdOnUnit)) return;
  const unit = check(createdOnUnit, leafName(time.reading.path));
  if (time.reading.value === undefined) unit.skip(time.reading.unread ?? new NotApplicable(NOT_REPORTED));
  else unit.observe(time.unit ?? 'neither seconds nor nanoseconds');
}

/** The two leaves of a kind of credential, as they stand. */
export function readLabels(dut: Dut, leaf: string): Promise<Sighting[]> {
  const read = (name: string): Promise<Sighting> =>
    onceWithdrawn(
      dut,
      () => sight(dut, `${leaf}-${name}`),
      ({ value }) => value,
    );
  return Promise.all(['version', 'created-on'].map(read));
}

/** The two leaves once they show a committed change, or why they will not do for a comparison. */
export async function shownLabels(dut: Dut, { leaf, labels }: Labelled): Promise<Sighting[] | Skip> {
  const { reading, isRight, expected } = await echoOf(dut, `${leaf}-version`, labels.version);
  if (isRight) return readLabels(dut, leaf);
  if (reading.value === undefined) return reading.unread ?? new NotApplicable(NOT_REPORTED);
  const row = leaf.startsWith(SSH_SERVER) ? hostVersion : accountVersion;
  return new Unmet(row, { subject: leafName(reading.path), expected, actual: shown(reading.value) });
}

export async function expectLabels(
  { dut, check }: Lab,
  row: Requirement,
  earlier: readonly Sighting[] | Skip,
): Promise<void> {
  if (earlier instanceof Skip) return check(row).skip(earlier);
  for (const { asked, value, unread } of earlier) {
    const echo = await echoOf(dut, asked, value);
    if (unread) check(row, leafName(asked)).skip(unread);
    else if (value === undefined) judgeEchoIfReported(check, row, echo);
    else judgeEcho(check, row, echo);
  }
}

export async function judgeAccepts(lab: Lab, credential: SshCredential): Promise<void> {
  await judgeLoginCounter(lab, accessAccepts, `${SSH_SERVER}/counters`, 'access-accept', () =>
    admits(lab.dut, credential),
  );
}

export async function judgeRejects(lab: Lab, credential: SshCredential, control: SshCredential): Promise<void> {
  const refuse = async (): Promise<boolean> => (await admits(lab.dut, control)) && !(await admits(lab.dut, credential));
  await judgeLoginCounter(lab, accessRejects, `${SSH_SERVER}/counters`, 'access-reject', refuse);
}

/** Resolves to whether there was anything to judge. */
export async function judgeLoginCounter(
  { dut, check }: Pick<Lab, 'dut' | 'check'>,
  row: Requirement,
  counters: string,
  event: string,
  cause: () => Promise<boolean>,
): Promise<boolean> {
  const rises = await risesOf(dut, counterPaths(counters, event), cause, (...args) => dut.ssh.retry(...args));
  const areAbsent = rises?.every(({ reading }) => isAbsent(reading));
  // These rows hold only where the counters are served.
  const unread = rises?.find(({ reading }) => reading.hasFailed)?.reading.unread;
  if (unread) check(row).skip(unread);
  else if (areAbsent) check(row).doesNotApply(`the device does not serve ${counters}`);
  else judgeRises(check, row, rises);
  return rises?.some(({ reading }) => reading.value !== undefined) ?? false;
}

/** Runs rotations of other accounts, and judges that the leaves of admin-user stay as they were. */
export async function sparingAdminUser({ dut, check }: Lab, rotate: () => Promise<boolean>): Promise<void> {
  const row = credentialz.telemetry.adminUser;
  const prefixes = ['password', 'authorized-keys-list', 'authorized-principals-list'].map(
    (kind) => `/system/aaa/authentication/admin-user/state/${kind}`,
  );
  const before = (await Promise.all(prefixes.map((prefix) => readLabels(dut, prefix)))).flat();
  const hadEffect = await rotate();
  const served = before.filter(({ value }) => value !== undefined);
  if (served.length === 0) return check(row).skip(before[0]?.unread ?? new NotApplicable(NOT_REPORTED));
  if (!hadEffect) return check(row).skip('no rotation of another account took effect');
  for (const { asked, value } of served) {
    const reading = await dut.gnmi.leaf(asked);
    check(row, leafName(asked)).on(reading).equal(reading.value, value);
  }
}
