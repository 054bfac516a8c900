// How a policy decides: by Probe or, on a device without it, by the tester's real calls.
import { CALLS } from '../../../harness/kit/grpc.js';
import { NotTried, restingOn, skipping, type Requirement } from '../../../harness/kit/journey.js';
import type { Rules, StoredPolicy } from '../../../harness/kit/policies.js';
import { ProbeResponse_Action as Action } from '../../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../../common/enums.js';
import { authz } from '../requirements.js';
import { PROBE, type AuthzFrame } from './frame.js';
import { isRight, judgeOutcomes, NO_TELLING_CALLS } from './outcomes.js';
import type { Overlay, View } from './overlay.js';
import { denied, describeCell, type Cell } from './policies.js';
import { playDecisions } from './role-play.js';

/** With Probe, `rules` have to be in force. Without it, no rotation may be open. */
export async function judgeDecisions(
  frame: AuthzFrame,
  row: Requirement,
  rules: Rules,
  cells: readonly Cell[],
  when = '',
): Promise<boolean> {
  if (frame.hasProbe) return judgeProbes(frame, row, await tellingCells(frame, row, rules, cells), when);
  const judge = async (): Promise<boolean> => judgeOutcomes(frame.check, row, await playDecisions(frame, rules, cells));
  return (await skipping(frame.check, [row], judge)) ?? false;
}

/** Under an overlay: each cell or its mirror image, if that can show what the row is about. The rest is skipped. */
async function tellingCells(
  frame: AuthzFrame,
  row: Requirement,
  rules: Rules,
  cells: readonly Cell[],
): Promise<readonly Cell[]> {
  const { overlay, check } = frame;
  if (!overlay) return cells;
  const views = cells.map((cell) => viewFor(overlay, row, rules, cell));
  const telling: Cell[] = [];
  let skip = views.includes(undefined) ? frame.hiddenByOverlay() : undefined;
  for (const { cell, controls } of views.filter((view) => view !== undefined)) {
    const answers = await Promise.all(controls.map((control) => frame.permits(control)));
    if (controls.every(({ isPermitted }, index) => answers[index] === isPermitted)) telling.push(cell);
    else skip = cells.includes(cell) ? withoutDefaultDeny() : frame.hiddenByOverlay();
  }
  if (skip) check(row).skip(skip);
  return telling;
}

/** The default and the order of the two lists are what they are only in the cell itself. */
export function viewFor(overlay: Overlay, row: Requirement, rules: Rules, cell: Cell): View | undefined {
  if (row !== authz.eval.unmatchedDenied && row !== authz.eval.denyFirst) return overlay.viewOf(rules, cell);
  return overlay.shows(rules, cell) ? { cell, controls: [] } : undefined;
}

/** Puts the rules in force for `judgeDecisions`, without finalizing them. */
export function provisionally<T>(frame: AuthzFrame, rules: Rules, judge: () => Promise<T>): Promise<T> {
  return frame.hasProbe ? frame.within(rules, judge) : judge();
}

/** Near misses count only where a plain miss is denied, which a device's first policy need not do before Finalize. */
export async function deniesByDefault(frame: AuthzFrame, rules: Rules): Promise<boolean> {
  // Under an overlay, each near miss has a control of its own.
  if (frame.hasProbe && frame.overlay) return true;
  if (frame.hasProbe) return !(await frame.permits(denied('nobody', CALLS.gnoiTime)));
  const cells = [CALLS.gnoiTime, CALLS.gnmiGet, CALLS.gnmiSet].map((call) => denied('nobody', call));
  const outcomes = await playDecisions(frame, rules, cells);
  if (outcomes.length === 0) throw new NotTried(NO_TELLING_CALLS);
  return outcomes.every(isRight);
}

export function withoutDefaultDeny(): NotTried {
  return restingOn(authz.eval.unmatchedDenied, 'a call that matches no rule is permitted, at least before Finalize');
}

export async function judgeProbes(
  frame: AuthzFrame,
  row: Requirement,
  cells: readonly Cell[],
  when = '',
): Promise<boolean> {
  let areRight = true;
  for (const cell of cells) {
    const { action } = await frame.probe(cell.role, cell.call.rpc);
    const check = frame.check(row, `Probe of ${describeCell(cell)}${when && `, ${when}`}`).on(PROBE);
    // ACTION_UNSPECIFIED has a row of its own, and is at least no permit.
    const isAsDue = (action === Action.PERMIT) === cell.isPermitted;
    if (!check.holds(isAsDue, cell.isPermitted ? 'PERMIT' : 'DENY', nameIn(Action, action))) areRight = false;
  }
  return areRight;
}

export async function judgeAnswers(
  frame: AuthzFrame,
  cells: readonly Cell[],
  { version }: StoredPolicy,
): Promise<void> {
  await skipping(frame.check, [authz.probe.answer], async () => {
    for (const cell of cells) {
      const answer = await frame.probe(cell.role, cell.call.rpc);
      const isDefinite = answer.action === Action.PERMIT || answer.action === Action.DENY;
      frame
        .check(authz.probe.answer, describeCell(cell))
        .on(PROBE)
        .holds(
          isDefinite && answer.version === version,
          `PERMIT or DENY, and version "${version}"`,
          `${nameIn(Action, answer.action)}, and version "${answer.version}"`,
        );
    }
  });
}
