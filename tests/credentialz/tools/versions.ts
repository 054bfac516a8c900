// A version that is in use, and versions that only look like it.
import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError, statusName } from '../../../harness/kit/grpc.js';
import { expectRejection, isAccepted, restingOn, Skip } from '../../../harness/kit/journey.js';
import { ACCOUNT_ROTATION } from '../../../harness/kit/ssh.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import { forced, jointChange, labelledAs } from './account-changes.js';
import { rivalProbes } from './account-streams.js';
import type { GrantKind } from './basics.js';
import { accepted } from './blame.js';
import { newGrant, type Grant, type Witness } from './grants.js';
import type { Lab } from './lab.js';
import { leafProbes, loginProbe, requireRight, survey } from './probes.js';
import { nameOf, PLACES, type Place, type Placed, type Roster } from './roster.js';
import { shownLabels } from './telemetry.js';
import { ROWS_OF } from './working-logins.js';

const { reuseRejected, forceOverwrite, forceOnFinalize, freshAccepted } = credentialz.version;

const { rollbackOnCancel, settingsRollback } = credentialz.rotate;

/** Versions that are not the one given. */
const NEAR_MISSES: Record<string, (version: string) => string> = {
  'without its last character': (version) => version.slice(0, -1),
  'with one more character': (version) => `${version}0`,
  'with another last character': (version) => `${version.slice(0, -1)}z`,
  'in upper case': (version) => version.toUpperCase(),
};

/** New credentials for the three accounts. Those at `places` bear the version that their account has, and another time. */
async function reusing(roster: Roster, kind: GrantKind, places: readonly Place[]): Promise<Placed[]> {
  return (await roster.issue(kind, PLACES)).map((grant) => {
    const current = roster.held.find((other) => nameOf(other) === nameOf(grant));
    if (!current || !places.some((place) => place === grant.place)) return grant;
    return labelledAs(grant, { ...grant.labels, version: current.labels.version });
  });
}

export async function judgeReuse(roster: Roster): Promise<void> {
  const { lab } = roster;
  for (const kind of roster.kinds) {
    const isRejected = await judgeRejections(roster, kind);
    const grants = await reusing(roster, kind, PLACES);
    const title = `a ${kind} for three accounts, each under its current version`;
    if (!(await isAccepted(lab.check(forceOverwrite, title), lab.commit(forced(jointChange(grants)))))) continue;
    const cells = await roster.survey(roster.logins(grants));
    await roster.suspectBasics(grants, cells);
    if (!judgeTable(lab.check, forceOverwrite, title, cells))
      throw restingOn(forceOverwrite, 'a forced change is lost');
    roster.noteCommitted(grants);
    if (isRejected) await judgeFlagPerRequest(roster, kind);
  }
}

/** Resolves to whether each was rejected as it should be. */
async function judgeRejections(roster: Roster, kind: GrantKind): Promise<boolean> {
  const { lab } = roster;
  const due = roster.held.filter((grant) => grant.kind === kind && grant.place === 'last');
  const reused: Placed[] = [];
  for (const place of PLACES) {
    const grants = await reusing(roster, kind, [place]);
    const check = lab.check(reuseRejected, `a ${kind} for three accounts, of which the ${place} repeats its version`);
    if (!expectRejection(check, await lab.offer(jointChange(grants)), status.ALREADY_EXISTS)) return false;
    reused.push(...grants.filter((grant) => grant.place === place));
  }
  const cells = await roster.survey(rivalProbes(roster, due, [reused.slice(-1)]));
  return judgeTable(lab.check, reuseRejected, 'after the rejections', cells);
}

/** The flag belongs to its request, and a version that was forced is in use like any other. */
async function judgeFlagPerRequest(roster: Roster, kind: GrantKind): Promise<void> {
  const { lab } = roster;
  const [first, , last] = await reusing(roster, kind, PLACES);
  if (!first || !last) return;
  const check = lab.check(reuseRejected, `a ${kind} without the flag, after one with it on the same stream`);
  const rotation = await accepted(forceOverwrite, `a ${kind} under its current version`, lab.stage(forced(first)));
  const answer = await orRefusal(rotation.send(last.request));
  if (!(answer instanceof RpcError)) await rotation.abandon();
  // Any code will do, since the device may take no such second request at all.
  expectRejection(check, answer);
}

export async function judgeForcedFinalize(roster: Roster): Promise<void> {
  const { lab } = roster;
  const grant = await roster.issueOne(roster.kinds[0] ?? 'password', 'first');
  const rotation = await accepted(
    ROWS_OF[grant.kind].replaces,
    `a ${grant.kind} in place of another`,
    lab.stage(grant),
  );
  await rotation.finalize(forced({ request: ACCOUNT_ROTATION.finalize }).request);
  // The next rotation can start only once that one has been committed or rolled back.
  await lab.offer(await roster.issueOne(grant.kind, 'last'));
  const cells = await roster.survey(roster.logins([grant]));
  await roster.suspectBasics([grant], cells);
  judgeTable(lab.check, forceOnFinalize, 'after a finalize with the flag', cells);
}

export async function judgeFreshVersions(lab: Lab, kind: Witness, current: Grant): Promise<void> {
  const { dut } = lab;
  const { username } = current.login;
  const offer = async (version: string): Promise<RpcError | undefined> =>
    lab.offer(await newGrant(lab, kind, username, { ...current.labels, version }));
  const cancelled = await newGrant(lab, kind, username);
  const leaves = await shownLabels(dut, current);
  await lab.offer(cancelled);
  // A version that a cancel has left in force is rightly in use.
  const title = `a ${kind}, after a cancel`;
  requireRight(rollbackOnCancel, title, await survey(dut, [loginProbe(dut, 'the earlier one', current.login)]));
  if (!(leaves instanceof Skip))
    requireRight(settingsRollback, title, await survey(dut, leafProbes(dut, 'the account', leaves)));
  const versions = [
    ['that of a cancelled rotation', cancelled.labels.version],
    ...Object.entries(NEAR_MISSES).map(([name, miss]) => [`the current one ${name}`, miss(current.labels.version)]),
  ];
  const cells: TableCell[] = [];
  for (const [name = '', version = ''] of versions) {
    const answer = await offer(version);
    const expected = `anything but ${statusName(status.ALREADY_EXISTS)}`;
    cells.push({ name, expected, actual: answerText(answer), held: answer?.code !== status.ALREADY_EXISTS });
  }
  judgeTable(lab.check, freshAccepted, `the version of a ${kind}`, cells);
}
