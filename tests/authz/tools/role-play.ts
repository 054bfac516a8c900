// Real calls on the management server. The tester takes each role in turn, under a policy that gives it that role's rules.
import { groupBy, matchesPattern } from '../../../harness/kit/basics.js';
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import { orSkip, Skip } from '../../../harness/kit/journey.js';
import type { Rules } from '../../../harness/kit/policies.js';
import { enforcementOf } from './enforcement.js';
import type { AuthzFrame } from './frame.js';
import { isRight, type Outcome, type RealCell } from './outcomes.js';
import { AUTHZ_RPCS, denied, namesRole, ruleFor, withUsableCalls } from './policies.js';

export type Moment = 'before Finalize' | 'after Finalize';

/** Call it while no rotation is open. After Finalize, the last role's policy stays in force. */
export async function playRoles(
  frame: AuthzFrame,
  given: Rules,
  wanted: readonly RealCell[],
  moment: Moment,
): Promise<Outcome[]> {
  const { dut } = frame;
  const own = await frame.ownCalls();
  const usable = await usableCalls(frame);
  const { rules, cells } = withUsableCalls(given, wanted, usable);
  const playable = cells.filter(
    ({ role, call, certificate }) => !certificate && usable.includes(call) && !deniesAuthz(rules, role),
  );
  const outcomes: Outcome[] = [];
  for (const [role, ownCells] of groupBy(playable, (cell) => cell.role)) {
    // Admissions alone would show nothing, so a role that has no denial among its calls is given one.
    const spare = ownCells.every(({ isPermitted }) => isPermitted)
      ? usable.find((call) => !ownCells.some((cell) => cell.call === call))
      : undefined;
    const attempts = spare ? [...ownCells, denied(role, spare)] : ownCells;
    const deny = [...(rules.deny ?? []), ...(spare ? [{ ...ruleFor(role, spare.rpc), name: 'a control' }] : [])];
    if (attempts.every(({ isPermitted }) => isPermitted)) continue;

    const policy = frame.playing(
      role,
      { ...rules, deny },
      attempts.map(({ call }) => call),
    );
    const rotation = moment === 'before Finalize' ? await frame.stageAsSetUp(policy) : undefined;
    if (!rotation) await frame.establish(policy);
    if (rotation && !frame.hasProbe) await orSkip(frame.comesToDecide(policy));
    const played = await dut.eventually(
      () => own.tester.make(attempts),
      (all) => all.every(isRight),
    );
    if (rotation && !played.every(isRight)) await frame.requireKnownTester(rotation);
    await rotation?.abandon();
    outcomes.push(...played);
    // On a device that enforces nothing, each further role would wait in vain as long.
    if (played.every(({ isAdmitted }) => isAdmitted)) break;
  }
  return outcomes;
}

/** For a row about how a policy decides. It leaves out whatever the rows about enforcement have to answer for. */
export async function playDecisions(frame: AuthzFrame, rules: Rules, cells: readonly RealCell[]): Promise<Outcome[]> {
  const enforcement = await enforcementOf(frame);
  if (enforcement instanceof Skip) throw enforcement;
  const usable = (await usableCalls(frame)).filter((call) => enforcement.calls.includes(call));
  const adapted = withUsableCalls(rules, cells, usable);
  const telling = adapted.cells.filter(({ call }) => usable.includes(call));
  const outcomes = await playRoles(
    frame,
    adapted.rules,
    telling,
    enforcement.isLive ? 'before Finalize' : 'after Finalize',
  );
  return outcomes.filter(({ cell }) => telling.includes(cell));
}

async function usableCalls(frame: AuthzFrame): Promise<HarmlessCall[]> {
  return (await frame.ownCalls()).served.filter((call) => !frame.markerCalls.includes(call));
}

/** Playing such a role would shut the tester out of the way back. */
function deniesAuthz({ deny = [] }: Rules, role: string): boolean {
  const reachesAuthz = (path: string): boolean => AUTHZ_RPCS.some((rpc) => matchesPattern(path, rpc));
  return deny.some(
    ({ source, request }) =>
      (!source?.principals?.length || namesRole(source.principals, role)) &&
      (!request?.paths?.length || request.paths.some(reachesAuthz)),
  );
}
