import { CommandService_CmdServiceType as CmdServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import type { Step, Trail } from '../tools/trail.js';
import type { Action, Visit } from '../tools/visit.js';

export interface NamedStep<A extends Action = Action> extends Step<A> {
  subject: string;
  visit: Visit;
}

function subjectOf(action: Action, { label }: Visit): string {
  switch (action.kind) {
    case 'command':
      return `${CmdServiceType[action.service]} command "${action.typed.length > 80 ? `${action.typed.slice(0, 80)}...` : action.typed}" in the ${label}`;
    case 'request':
      return `${label} for ${action.path} (${CmdServiceType[action.service]})`;
    case 'enable':
      return `privilege change with the ${action.outcome === 'permitted' ? 'right' : 'wrong'} secret`;
    case 'rpc':
      return `${action.outcome} call of ${action.call.rpc}${action.note ? ` (${action.note})` : ''} in the ${label}`;
  }
}

export function stepsOf<Kind extends Action['kind']>(
  trails: readonly Trail[],
  ...kinds: Kind[]
): NamedStep<Extract<Action, { kind: Kind }>>[] {
  const all = trails.flatMap(({ visit, steps }) =>
    steps.map((step) => ({ ...step, visit, subject: subjectOf(step.action, visit) })),
  );
  return all.filter((step): step is NamedStep<Extract<Action, { kind: Kind }>> =>
    kinds.some((kind) => kind === step.action.kind),
  );
}
