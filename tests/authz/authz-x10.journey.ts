import { isDeepStrictEqual } from 'node:util';
import { implementsGnsi } from '../../harness/kit/device.js';
import type { GrpcConnection } from '../../harness/kit/grpc.js';
import { asSetUp, journey, restingOn } from '../../harness/kit/journey.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import type { Labels } from '../common/labels.js';
import { judgeTable } from '../common/table.js';
import { STORIES, type Scene } from './cases/stream-cases.js';
import { authz } from './requirements.js';
import { hangUp, orCutOff, type Caller, type Line } from './tools/callers.js';
import { spareSite } from './tools/certificate-calls.js';
import { AuthzFrame } from './tools/frame.js';
import { InForce } from './tools/in-force.js';
import { isRight, reportTurnedAway, type Outcome } from './tools/outcomes.js';
import { cellsOf, FOR_ANYONE, Telltales, type TellingPolicy } from './tools/telltales.js';

const { realCalls, openConnections } = authz.enforce;
const AFTER_COMMIT = 'connections that made the same calls under the previous policy';
const AFTER_ROLLBACK = 'connections that made the same calls under an upload that was then cancelled';

export default journey(
  'Authz-X10',
  {
    title: 'What each stream leaves in force',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [realCalls, openConnections, ...new Set(STORIES.map(({ row }) => row))],
  },
  async (context) => {
    const { dut, check } = context;
    // Without Probe, test policies deny RPCs that it takes to start and remove a server, so the servers come first.
    const early = (await dut.services.has(Authz.method.probe)) ? undefined : await spareSite(context, 'all');
    const frame = await AuthzFrame.open(context);
    const telltales = await Telltales.open(frame);
    const inForce = new InForce(frame, telltales);
    let old = telltales.policyOf(FOR_ANYONE);
    function next(labels?: Labels): TellingPolicy {
      const policy = telltales.policyOf(FOR_ANYONE, labels);
      return !telltales.obstacle && isDeepStrictEqual(policy.denies, old.denies) ? next(labels) : policy;
    }
    const open: Scene['open'] = (policy, fields) =>
      asSetUp(authz.rotate.commit, 'the upload of a valid policy', frame.stageWith(policy, fields));

    await inForce.establish(old);
    const site = telltales.obstacle ? undefined : frame.hasProbe ? await spareSite(context, 'all') : early;
    for (const server of site?.servers ?? []) {
      const { way, turnedAway } = await telltales.callOn(server);
      reportTurnedAway(check, realCalls, way, turnedAway);
    }
    if (!(await telltales.expectEnforced(realCalls, old, 'where a server may have started after Finalize')))
      telltales.callers.splice(1);

    const lines = new Map(
      telltales.callers.map((caller): [Caller, Line] => [caller, new Map<string, GrpcConnection>()]),
    );
    await callOver(lines, telltales, old);
    old = next();
    await inForce.establish(old);
    const followsCommit = await judgeOpenConnections(frame, telltales, lines, old, AFTER_COMMIT);

    let isRollbackBroken = false;
    for (const story of STORIES) {
      const { row, name, since } = story;
      if (isRollbackBroken) check(row, name).skip(restingOn(authz.rotate.rollbackOnBreak, 'a cancelled upload stays'));
      else if (since && !implementsGnsi(dut.profile, since))
        check(row, name).doesNotApply(`it came with gNSI v${since} (profile.gnsiVersion)`);
      else {
        const due = await story.play({ frame, check: check(row, name), old, next, open, telltales });
        const which = due === old ? 'the previous policy' : 'the last upload';
        if (due && (await inForce.expect(row, due, `after ${name}`, which))) old = due;
        else if (story === STORIES[0]) isRollbackBroken = true;
        else await inForce.establish((old = next()));
      }
    }

    if (followsCommit && !isRollbackBroken && telltales.isLive) {
      const upload = next();
      const rotation = await open(upload);
      await telltales.follow(upload);
      await callOver(lines, telltales, upload);
      await rotation.abandon();
      // Whether new connections follow a rollback has its own row.
      if ((await telltales.awaitOutcomes(old)).every(isRight))
        await judgeOpenConnections(frame, telltales, lines, old, AFTER_ROLLBACK);
    }
    lines.forEach(hangUp);
  },
);

/** A device may close a connection in place of following the policy on it. */
async function callOver(lines: Map<Caller, Line>, telltales: Telltales, policy: TellingPolicy): Promise<Outcome[]> {
  const all = await Promise.all(
    [...lines].map(([caller, line]) => orCutOff(telltales.outcomesOf(caller, policy, line))),
  );
  return all.flatMap((outcomes) => outcomes ?? []);
}

async function judgeOpenConnections(
  { dut, check }: AuthzFrame,
  telltales: Telltales,
  lines: Map<Caller, Line>,
  policy: TellingPolicy,
  title: string,
): Promise<boolean> {
  if (telltales.obstacle) {
    check(openConnections).skip(telltales.obstacle);
    return false;
  }
  const outcomes = await dut.eventually(
    () => callOver(lines, telltales, policy),
    (all) => all.every(isRight),
  );
  return outcomes.length > 0
    ? judgeTable(check, openConnections, title, cellsOf(outcomes, policy))
    : check(openConnections, title).holds(true, 'they follow the policy in force, or are closed', 'they are closed');
}
