import { Action, Mode, type AuthorizationPolicy, type AuthorizationRule } from '../../proto/gen/gnsi/pathz_pb.js';
import { invalid } from '../basics/status-error.js';
import { isAtOrBelow, type Path } from '../datastore/path.js';

export interface Question {
  user: string;
  path: Path;
  mode: Mode;
  /** Default: that of OpenConfig. */
  origin?: string;
}

export function validatePolicy({ rules, groups }: AuthorizationPolicy): void {
  const ids = new Set<string>();
  for (const { id, principal, path, action, mode } of rules) {
    const refuse = (problem: string): never => {
      throw invalid(`the rule "${id}" ${problem}`);
    };
    if (id === '' || ids.has(id)) refuse('needs an id of its own');
    if (!principal.value) refuse('names no user or group');
    if (principal.case === 'group' && !groups.some(({ name }) => name === principal.value))
      refuse('names an undefined group');
    if (![Action.PERMIT, Action.DENY].includes(action) || ![Mode.READ, Mode.WRITE].includes(mode))
      refuse('needs an action and a mode');
    if (!path) refuse('needs a path');
    for (const { name, key } of path?.elem ?? []) {
      const hasPartialStar = Object.values(key).some((value) => value !== '*' && value.includes('*'));
      if (name === '' || name === '...' || name.includes('*') || hasPartialStar)
        refuse('has a star that is not a whole key value');
    }
    ids.add(id);
  }
}

function originOf({ origin = '' }: { origin?: string } = {}): string {
  return origin === '' ? 'openconfig' : origin;
}

/** The best match of the pathz guide. */
export class PathzEngine {
  permits(policy: AuthorizationPolicy, question: Question): boolean {
    const [best] = policy.rules
      .filter((rule) => this.applies(rule, policy, question))
      .map((rule) => ({ rule, rank: this.rankOf(rule) }))
      .sort(
        (a, b) => b.rank.map((value, test) => value - (a.rank[test] ?? 0)).find((difference) => difference !== 0) ?? 0,
      );
    return best?.rule.action === Action.PERMIT;
  }

  applies({ principal, path, mode }: AuthorizationRule, { groups }: AuthorizationPolicy, question: Question): boolean {
    const isMember = groups.some(
      ({ name, users }) => name === principal.value && users.some((user) => user.name === question.user),
    );
    const isNamed = principal.case === 'group' ? isMember : principal.value === question.user;
    const isCovered = originOf(path) === originOf(question) && isAtOrBelow(path?.elem ?? [], question.path);
    return mode === question.mode && isNamed && isCovered;
  }

  /** The four tests, in turn. The higher number wins each. */
  rankOf({ path, principal, action }: AuthorizationRule): number[] {
    const elements = path?.elem ?? [];
    const definiteKeys = elements.flatMap(({ key }) => Object.values(key)).filter((value) => value !== '*');
    return [elements.length, definiteKeys.length, Number(principal.case === 'user'), Number(action === Action.DENY)];
  }
}
