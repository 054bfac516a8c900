import { RpcError } from '../../harness/kit/grpc.js';
import { isAccepted, journey, NotApplicable, restingOn } from '../../harness/kit/journey.js';
import { judgeEchoIfReported, labelEchoes } from '../common/labels.js';
import { NOT_REPORTED } from '../common/leaves.js';
import { judgeTable } from '../common/table.js';
import { KEYS_THEN_PRINCIPALS, oddLabels, PASSWORDS, REPEATING, type Stream } from './cases/account-cases.js';
import { credentialz } from './requirements.js';
import { labelledAs } from './tools/account-changes.js';
import { issueStream, latestOf, rivalProbes, stageStream } from './tools/account-streams.js';
import { orDeclined } from './tools/blame.js';
import { Lab } from './tools/lab.js';
import { Roster, type Placed } from './tools/roster.js';

const { batch } = credentialz.rotate;
const { accountVersion, createdOn } = credentialz.telemetry;

export default journey(
  'Credentialz-X11',
  {
    title: 'Several changes in one rotation',
    needs: ['credentialz', 'ssh'],
    requirements: [batch, accountVersion, createdOn],
  },
  async (context) => {
    const lab = new Lab(context);
    const roster = await Roster.open(lab, [batch]);
    await judgeStream(roster, 'keys, then principals', KEYS_THEN_PRINCIPALS);
    await judgeStream(roster, 'passwords', PASSWORDS);
    await judgeOwnLabels(roster, roster.held);
    await lab.part([batch], () => judgeRepeats(roster));
    await judgeOddLabels(roster);
  },
);

async function judgeStream(roster: Roster, title: string, stream: Stream): Promise<void> {
  const { lab } = roster;
  const requests = await issueStream(roster, stream);
  if (requests.length === 0) return;
  const commit = stageStream(lab, requests).then((rotation) => rotation.finalize());
  const isCommitted =
    (await isAccepted(lab.check(batch, title), commit)) &&
    judgeTable(lab.check, batch, title, await roster.survey(roster.logins(requests.flat())));
  if (!isCommitted) throw restingOn(batch, `a rotation of ${title} is not committed whole`);
  roster.noteCommitted(requests.flat());
}

/** Each account has labels of its own. The first leaf that is wrong has used up the wait, and one that is absent that of its kind. */
async function judgeOwnLabels(roster: Roster, grants: readonly Placed[]): Promise<void> {
  const { dut, check } = roster.lab;
  for (const { kind, leaf, labels } of grants) {
    if (roster.unlabelled.has(kind)) continue;
    const [version, time] = await labelEchoes(dut, `${leaf}-`, labels);
    for (const [row, echo] of [
      [accountVersion, version],
      [createdOn, time],
    ] as const) {
      judgeEchoIfReported(check, row, echo);
      if (echo.reading.value === undefined) roster.unlabelled.set(kind, new NotApplicable(NOT_REPORTED));
      else if (!echo.isRight) roster.forgetLeaves(restingOn(row, 'a leaf does not show what was sent'));
    }
  }
}

async function judgeRepeats(roster: Roster): Promise<void> {
  const { lab } = roster;
  const title = 'each kind twice on one stream';
  const requests = await issueStream(roster, REPEATING);
  const rotation = await orDeclined(stageStream(lab, requests));
  if (rotation instanceof RpcError)
    return lab.check(batch, title).doesNotApply(`the device rejects that: ${rotation.summary}`);
  await rotation.finalize();
  const latest = latestOf(requests);
  const cells = await roster.survey(rivalProbes(roster, latest, requests));
  await roster.suspectBasics(latest, cells);
  if (judgeTable(lab.check, batch, title, cells))
    await judgeOwnLabels(roster, requests.slice(requests.length / 2).flat());
}

async function judgeOddLabels(roster: Roster): Promise<void> {
  const { lab } = roster;
  for (const kind of roster.kinds) {
    const grant = labelledAs(await roster.issueOne(kind, 'first'), oddLabels());
    const answer = await orDeclined(lab.commit(grant));
    if (!(answer instanceof RpcError)) await judgeOwnLabels(roster, [grant]);
    else
      lab
        .check(accountVersion, `unusual labels of a ${kind}`)
        .doesNotApply(`the device rejects them: ${answer.summary}`);
  }
}
