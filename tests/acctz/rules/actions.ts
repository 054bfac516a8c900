import { CommandService_CmdServiceType as CmdServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import type { Step, Trail } from '../tie.js';
import type { Action, Visit } from '../visit.js';

export interface NamedStep<A extends Action = Action> extends Step<A> {
  subject: string;
}

export function subjectOf(action: Action, visit: Visit): string {
  return `${CmdServiceType[action.service]} command "${action.typed}" in the ${visit.label}`;
}

export function stepsOf(trails: readonly Trail[]): NamedStep[] {
  return trails.flatMap(({ visit, steps }) =>
    steps.map((step) => ({ ...step, subject: subjectOf(step.action, visit) })),
  );
}
