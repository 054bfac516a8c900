// Rotations of a roster's accounts that end without a commit, and so have to leave no trace.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { restingOn, type Requirement } from '../../../harness/kit/journey.js';
import type { AccountRotation } from '../../../harness/kit/ssh.js';
import { accountErrands, isTaken, runErrands, type Errands } from '../../common/meanwhile.js';
import { judgeTable } from '../../common/table.js';
import { ABANDONED, INVALID_ENTRIES } from '../cases/account-cases.js';
import { credentialz } from '../requirements.js';
import { jointChange, keysChange, principalsChange, requireTestAccounts } from './account-changes.js';
import { issueStream, latestOf, rivalProbes } from './account-streams.js';
import { accepted, orDeclined } from './blame.js';
import { afterEnding, ALL_BREAKS, BREAKS, NOTHING_REJECTED, rollbackRow, type Break } from './endings.js';
import { listedKeys } from './host-keys.js';
import type { Lab } from './lab.js';
import { comesToAdmit } from './logins.js';
import { leafProbes, requireRight, survey } from './probes.js';
import { nameOf, PLACES, type Placed, type Roster } from './roster.js';
import { readLabels } from './telemetry.js';
import { ROWS_OF } from './working-logins.js';

const { batch, finalizeCommits, rollbackOnCancel, settingsRollback, invalidKeepsOld } = credentialz.rotate;

export async function judgeAccountEndings(roster: Roster): Promise<void> {
  const { lab } = roster;

  let areLeavesRestored = true;
  for (const how of ALL_BREAKS) {
    const planned = await issueStream(roster, ABANDONED);
    // After a cancel each credential is tried. After the others, those that came twice stand for their kinds.
    const timesSent = (grant: Placed): number =>
      planned.flat().filter((other) => nameOf(other) === nameOf(grant)).length;
    const isTried = (grant: Placed): boolean => timesSent(grant) >= (how === 'cancel' ? 1 : 2);
    const named = roster.held.filter(isTried);
    const leaves = await roster.leaves(named);
    for (const { leaf } of planned.flat().filter((grant) => grant.place === 'new' && isTried(grant)))
      leaves.push(...leafProbes(lab.dut, 'the new account', await readLabels(lab.dut, leaf)));

    const { requests, ending, meanwhile } = await stageAndBreak(roster, planned, how);
    const [row, title] = [
      rollbackRow(ending, rollbackOnCancel),
      `after ${BREAKS[ending]}${meanwhile ? ` ${meanwhile}` : ''}`,
    ];
    if (ending !== how) lab.check(rollbackRow(how, rollbackOnCancel)).doesNotApply(NOTHING_REJECTED);

    const isLatest = (grant: Placed): boolean => how === 'cancel' || latestOf(requests).includes(grant);
    const tried = requests.map((grants) => grants.filter((grant) => isTried(grant) && isLatest(grant)));
    const cells = await roster.survey(rivalProbes(roster, named, tried));
    await roster.suspectBasics(named, cells);
    if (!judgeTable(lab.check, row, title, cells)) await recover(roster, row);
    else if (areLeavesRestored) {
      const leafRow = rollbackRow(ending, settingsRollback);
      const [reason] = roster.unlabelled.values();
      if (reason) lab.check(leafRow, 'the leaves').skip(reason);
      areLeavesRestored = leaves.length > 0 && judgeTable(lab.check, leafRow, title, await survey(lab.dut, leaves));
      if (!areLeavesRestored) roster.forgetLeaves(restingOn(leafRow, 'the leaves are not rolled back'));
    }
  }
}

async function recover(roster: Roster, row: Requirement): Promise<void> {
  if (row === rollbackOnCancel) throw restingOn(row, 'a cancel does not roll back');
  roster.vacate('new');
  await roster.fill(PLACES);
}

/** A device that takes only some of the requests on one stream gets the first alone. */
async function stageAndBreak(
  roster: Roster,
  planned: Placed[][],
  how: Break,
): Promise<{ requests: Placed[][]; ending: Break; meanwhile?: string }> {
  const { lab } = roster;
  const [first = [], ...others] = planned;
  const start = (): Promise<AccountRotation> =>
    accepted(
      batch,
      'one request for 3',
      afterEnding('a rotation after one that was not finalized', lab.stage(jointChange(first))),
    );
  let [rotation, requests] = [await start(), planned];
  for (const grants of others) {
    if (!((await orDeclined(rotation.send(jointChange(grants).request))) instanceof RpcError)) continue;
    if (how === 'rejection') return { requests, ending: how };
    [rotation, requests] = [await start(), [first]];
    break;
  }
  // A change that reaches the SSH server late would otherwise pass for one that has been undone.
  const witness = requests.flat().findLast(({ kind }) => kind !== 'principal list');
  if (witness && roster.isLive) roster.isLive = await comesToAdmit(lab.dut, witness.login);

  if (how === 'rejection' && (await isRejected(rotation, first[0]?.login.username ?? '')))
    return { requests, ending: how };
  const ending = how === 'rejection' ? 'cancel' : how;
  const meanwhile = how === 'cancel' ? await runErrands(errandsOf(lab)) : undefined;
  await rotation.abandon(ending);
  return { requests, ending, meanwhile };
}

function errandsOf({ dut, context }: Lab): Errands {
  return { GetPublicKeys: () => isTaken(listedKeys(dut)), ...accountErrands(context, { isRotated: false }) };
}

/** A device may give the rotation up, if it says so. */
export async function requireCommitAfterErrands(roster: Roster): Promise<void> {
  const { lab } = roster;
  const grant = await roster.issueOne(roster.kinds[0] ?? 'password', 'further');
  const rotation = await accepted(ROWS_OF[grant.kind].works, `a ${grant.kind}`, lab.stage(grant));
  const done = await runErrands(errandsOf(lab));
  if ((await rotation.finalize()) !== 'ok') return;
  requireRight(finalizeCommits, `after finalize ${done}`, await roster.survey(roster.logins([grant])));
}

/** Sends invalid requests until the device ends the stream. */
export async function isRejected(rotation: AccountRotation, username: string): Promise<boolean> {
  for (const { entry } of Object.values(INVALID_ENTRIES)) {
    const { request } = entry(username);
    requireTestAccounts(request);
    if ((await orRefusal(rotation.send(request))) instanceof RpcError) return true;
  }
  return false;
}

/** Requests for three accounts, of which one has an invalid entry. */
export async function judgeInvalidEntries(roster: Roster): Promise<void> {
  const { lab } = roster;
  for (const kind of roster.kinds) {
    const { flaw, entry } = INVALID_ENTRIES[kind];
    const title = `${flaw} for the first, the middle and then the last account of a request`;
    const due = roster.held.filter((grant) => grant.kind === kind);
    const leaves = await roster.leaves(due);
    const rejected: Placed[][] = [];
    for (const place of PLACES) {
      const grants = await roster.issue(kind, PLACES);
      const entries = grants.map((grant) => (grant.place === place ? entry(grant.login.username) : grant));
      if (await lab.offer(jointChange(entries))) rejected.push(grants.filter((grant) => grant.place !== place));
      else if (kind === 'key list')
        lab.check(invalidKeepsOld, `${flaw} for the ${place} account`).holds(false, 'rejected', 'accepted');
    }
    if (rejected.length < PLACES.length) {
      lab.check(invalidKeepsOld, title).doesNotApply('the device does not reject each of these requests');
      continue;
    }
    // Of the valid entries, those before the invalid one are the likeliest to have been applied.
    const likeliest = rejected.map((grants, index) => grants.slice(Math.max(0, index - 1), Math.max(1, index)));
    const cells = await roster.survey([...rivalProbes(roster, due, likeliest), ...leaves]);
    if (!judgeTable(lab.check, invalidKeepsOld, title, cells)) await roster.fill(PLACES);
  }
  lab.check(invalidKeepsOld).otherwiseSkip(NOTHING_REJECTED);
}

/** Clearing is rolled back like any change, and a finalize commits nothing that an earlier stream has left lying. */
export async function judgeLaterCommit(roster: Roster): Promise<void> {
  const { lab } = roster;
  const cancelled: Placed[][] = [];
  for (const { kind, login } of roster.held.filter(({ place }) => place === 'middle')) {
    const empty = { [login.username]: [] };
    if (kind !== 'password') await lab.offer(kind === 'key list' ? keysChange(empty) : principalsChange(empty));
    const grants = await roster.issue(kind, ['last']);
    await lab.offer(jointChange(grants));
    cancelled.push(grants);
  }
  const due = roster.held.filter(({ kind, place }) => place === 'last' || (place === 'middle' && kind !== 'password'));
  await roster.replace(await roster.issueOne(roster.kinds[0] ?? 'password', 'first'));
  const cells = await roster.survey(rivalProbes(roster, due, cancelled));
  judgeTable(lab.check, rollbackOnCancel, 'after cancels, and then a commit for the first account', cells);
}
