import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Dut } from '../../harness/dut/dut.js';
import { shown } from '../../harness/journey/checks.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { counterPaths, judgeRises, risesOf } from '../common/counters.js';
import { awaitLeaf, judgeEcho, labelEchoes, leafName } from '../common/labels.js';
import type { Labelled } from './account-changes.js';
import { SSH_SERVER } from './host-changes.js';
import type { Lab } from './lab.js';
import { admits } from './logins.js';
import { credentialz } from './requirements.js';

const { accountVersion, hostVersion, createdOn, createdOnUnit, accessAccepts, accessRejects } = credentialz.telemetry;

export const ACCOUNT_LABEL_ROWS = [accountVersion, createdOn, createdOnUnit];
export const HOST_LABEL_ROWS = [hostVersion, createdOn, createdOnUnit];

/** Judges those of `rows` that concern the labels of a committed change. */
export async function judgeLabels(
  { dut, check, hostLimit }: Lab,
  { leaf, labels }: Labelled,
  rows: readonly Requirement[],
): Promise<void> {
  const isOnHost = leaf.startsWith(SSH_SERVER);
  if (isOnHost && hostLimit) return rows.forEach((row) => check(row, leafName(leaf)).skip(hostLimit));

  const [version, time] = await labelEchoes(dut, `${leaf}-`, labels);
  judgeEcho(check, isOnHost ? hostVersion : accountVersion, version);
  if (rows.includes(createdOn)) judgeEcho(check, createdOn, time);
  if (rows.includes(createdOnUnit))
    check(createdOnUnit, leafName(time.reading.path)).observe(time.unit ?? 'neither seconds nor nanoseconds');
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
    check(row, leafName(path))
      .on(reading)
      .holds(reading.value === value, shown(value), shown(reading.value));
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
  const isAbsent = rises?.every(({ reading }) => reading.value === undefined);
  if (isAbsent) check(row).skip(`the device does not serve ${counters}`);
  else judgeRises(check, row, rises);
  return isAbsent === false;
}

/** Runs rotations of other accounts, and judges that the leaves of admin-user stay as they were. */
export async function sparingAdminUser({ dut, check }: Lab, rotate: () => Promise<void>): Promise<void> {
  const row = credentialz.telemetry.adminUser;
  const prefixes = ['password', 'authorized-keys-list', 'authorized-principals-list'].map(
    (kind) => `/system/aaa/authentication/admin-user/state/${kind}`,
  );
  const before = (await Promise.all(prefixes.map((prefix) => readLabels(dut, prefix)))).flatMap((leaves) => [
    ...leaves,
  ]);
  await rotate();
  for (const [path, value] of before.filter(([, earlier]) => earlier !== undefined)) {
    const reading = await dut.gnmi.leaf(path);
    check(row, leafName(path)).on(reading).equal(reading.value, value);
  }
  check(row).otherwiseSkip('the device serves none of these leaves');
}
