// Host changes that are shown to work. Where one does not, the row that is to blame is found and thrown.
import type { Dut } from '../../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import type { Labelled } from './account-changes.js';
import { hasWorked, showing } from './basics.js';
import { accepted, isUnmet, lostCommit, notLive, requireConcluded } from './blame.js';
import { serverKeysChange, type HostChange } from './host-changes.js';
import { describeKey, listedKeys, NO_PLAIN_KEY, servedPlainKeys } from './host-keys.js';
import type { Authority, Key } from './keys.js';
import type { Lab } from './lab.js';
import { comesToAdmit, fateOf } from './logins.js';

const { host } = credentialz;

export interface HostEffect {
  row: Requirement;
  subject: string;
  expected: string;
  /** Waits for the effect, and tells what it found. */
  look: () => Promise<string>;
}

export function presentation(dut: Dut, row: Requirement, subject: string, blob: Buffer): HostEffect {
  return {
    row,
    subject,
    expected: describeKey(blob),
    look: async () => describeKey(await dut.ssh.awaitPresented(blob)),
  };
}

export function admission(dut: Dut, row: Requirement, subject: string, login: SshCredential): HostEffect {
  return { row, subject, expected: 'admitted', look: async () => fateOf(await comesToAdmit(dut, login)) };
}

/** Without `host-keys` the change stays provisional, so a missing effect is charged to the row that demands it by then. */
export async function applyAndSee(lab: Lab, change: HostChange, effect: HostEffect): Promise<void> {
  const { row, subject, expected, look } = effect;
  const ending = await accepted(row, subject, lab.applyToHost(change));
  const actual = await look();
  requireConcluded(lab.dut, ending, actual === expected);
  if (actual === expected) return;

  const isResent = !lab.hostLimit && !((await orRefusal(lab.host.send(change))) instanceof RpcError);
  const worksBeforeFinalize = isResent && (await look()) === expected;
  await lab.host.cancel();
  if (lab.hostLimit) throw notLive(subject, expected, actual);
  throw worksBeforeFinalize ? lostCommit(subject, ending) : new Unmet(row, { subject, expected, actual });
}

export function importHostKey(lab: Lab): Promise<{ key: Key; change: HostChange & Labelled; effect: HostEffect }> {
  return showing(lab.dut, 'imported key', async () => {
    const key = await lab.newKey('host');
    const change = serverKeysChange({ key });
    const subject = `a key of kind ${key.pair.kind}, sent as ${key.encoding}`;
    const effect = presentation(lab.dut, host.importedKey, subject, key.pair.blob);
    await applyAndSee(lab, change, effect);
    return { key, change, effect };
  });
}

export async function requireImports(lab: Lab): Promise<void> {
  if (hasWorked(lab.dut, 'imported key')) return;
  const { key } = await importHostKey(lab);
  await lab.host.cancel();
  if (lab.hostLimit) await lab.dut.ssh.awaitPresented(key.pair.blob, (blob) => !blob?.equals(key.pair.blob));
}

/** Certifies a key that the host has. */
export function certifyHost(lab: Lab): Promise<{ ca: Authority; change: HostChange & Labelled; effect: HostEffect }> {
  const { dut } = lab;
  return showing(dut, 'host certificate', async () => {
    const served = await servedPlainKeys(dut);
    const listed = await orSkip(listedKeys(dut));
    const isListed = (blob: Buffer): boolean => Array.isArray(listed) && listed.some((key) => key.blob.equals(blob));
    const hostKey = served.find(isListed) ?? served[0];
    if (!hostKey) throw new NotTried(NO_PLAIN_KEY);

    const ca = await lab.newHostAuthority();
    const certificate = ca.certify('host', hostKey, dut.config.ssh.host);
    const change = serverKeysChange({ certificate });
    const effect = presentation(dut, host.certificate, 'a certificate for a key of the host', certificate);
    const failure = await orSkip(applyAndSee(lab, change, effect));
    if (failure) throw isUnmet(failure, host.certificate) ? await rootOf(lab, failure) : failure;
    return { ca, change, effect };
  });
}

/** Where an imported key fails in the same way, the cause is one: the host takes no material at all. */
export async function rootOf(lab: Lab, failure: Unmet): Promise<Unmet> {
  await lab.host.cancel();
  const other = await orSkip(requireImports(lab));
  const manner = ({ mismatch }: Unmet): string | undefined => /^rejected with \w+/.exec(mismatch.actual)?.[0];
  return isUnmet(other, host.importedKey) && manner(other) === manner(failure) ? other : failure;
}

/** Records an effect that `applyAndSee` has seen. */
export function judgeSeen({ check }: Lab, { row, subject, expected }: HostEffect): void {
  check(row, subject).holds(true, expected, expected);
}
