// Puts the live contests to ACTIVE: to Probe, and to gNMI, which may well have an evaluator of its own.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { restingOn, type Requirement, type Skip } from '../../../harness/kit/journey.js';
import { descriptionPath } from '../../common/interfaces.js';
import { labelled } from '../../common/policy-frame.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { pathz } from '../requirements.js';
import { actionName, brokenMatch } from './best-match.js';
import { ACTIVE, PATHZ_PROBE, SANDBOX, type PathzFrame } from './frame.js';
import { enforceRowOf, isServed, type GnmiCall } from './gnmi-calls.js';
import type { LiveContest } from './live-contests.js';
import { describeRules, encodeRules, HOSTNAME, READ, WRITE } from './policies.js';
import type { RealCalls } from './real-calls.js';

const isRight = ({ actual, expected }: TableCell): boolean => actual === expected;

/** Finalizes the contest. Resolves to the skip for those that follow, if it is decided wrongly. */
export async function judgeContest(
  { caller }: RealCalls,
  contest: LiveContest,
  ports: readonly string[],
  served: readonly GnmiCall[],
): Promise<Skip | undefined> {
  const { frame, identity } = caller;
  const { dut, check } = frame;
  const title = `under ${describeRules(contest)}`;
  await frame.establish(caller.policyFor('u', contest));

  const probed: TableCell[] = [];
  for (const path of frame.lacks.probe ? [] : ports.map(descriptionPath))
    for (const mode of [READ, WRITE])
      probed.push({
        name: `Probe on ACTIVE to ${mode === READ ? 'read' : 'write'} ${path}`,
        expected: actionName(mode === contest.permittedMode),
        actual: await frame.actionFor(ACTIVE, { user: identity.names[0] ?? '', mode, path }),
        on: [PATHZ_PROBE],
      });
  async function makeCalls(): Promise<(TableCell & { row: Requirement })[]> {
    const answers = await caller.makeAll(served);
    return served.map((call, index) => ({
      row: enforceRowOf(call),
      name: `${call.method} of ${call.path}`,
      expected: actionName(call.mode === contest.permittedMode),
      actual: actionName(isServed(answers[index])),
    }));
  }
  const isProbedRightly = probed.every(isRight);
  const called = isProbedRightly ? await dut.eventually(makeCalls, (cells) => cells.every(isRight)) : [];

  const wrongCall = called.find((cell) => !isRight(cell));
  const cause = (!isProbedRightly || (wrongCall && frame.lacks.probe)) && (await brokenMatch(frame));
  if (cause) return cause;
  // Without Probe, calls that go right are all that shows the match.
  judgeTable(check, contest.row, title, frame.lacks.probe && !wrongCall ? called : probed, 'no call shows the match');
  for (const row of new Set(called.map((cell) => cell.row)))
    judgeTable(
      check,
      row,
      title,
      called.filter((cell) => cell.row === row),
    );
  if (isProbedRightly && !wrongCall) return undefined;
  return restingOn(wrongCall?.row ?? contest.row, 'an earlier contest is decided wrongly');
}

/** A policy without rules denies everything. It stays in the sandbox, since it would shut the suite out too. */
export async function judgeEmptyPolicy(frame: PathzFrame): Promise<void> {
  const row = frame.check(pathz.match.implicitDeny, 'Probe on SANDBOX, under a policy without rules');
  if (frame.lacks.probe) return row.skip(frame.lacks.probe);
  const rotation = await orRefusal(frame.stage(labelled(encodeRules({ rules: [] }, ''))));
  if (rotation instanceof RpcError) return row.doesNotApply('the device takes no policy without rules');
  const action = await frame.actionFor(SANDBOX, { user: 'stranger', mode: READ, path: HOSTNAME });
  await rotation.abandon();
  if (['PERMIT', 'DENY'].includes(action)) row.on(PATHZ_PROBE).equal(action, 'DENY');
  else row.doesNotApply(`the device takes such a policy for none (${action})`);
}
