// The suite's own reading of the best match in the pathz guide. It shares nothing with the reference router's.
import { parsePath } from '../../../harness/kit/gnmi.js';
import { Action } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { PathRule, PathRules, Question } from '../tools/policies.js';

export type Asking = Omit<Question, 'isPermitted'>;

export function definiteKeysOf(path: string): [depth: number, key: string, value: string][] {
  return parsePath(path).flatMap(({ key }, depth) =>
    Object.entries(key).flatMap(([name, value]): [number, string, string][] =>
      value === '*' ? [] : [[depth, name, value]],
    ),
  );
}

/** In the guide's order. Each keeps the rules that score highest. */
const PREFERENCES = {
  'longer path': ({ path }: PathRule) => parsePath(path).length,
  'more definite keys': ({ path }: PathRule) => definiteKeysOf(path).length,
  'user over group': ({ who }: PathRule) => Number('user' in who),
  'deny over permit': ({ action }: PathRule) => Number(action === Action.DENY),
};

export interface Decision {
  isPermitted: boolean;
  /** What left only rules of one action. */
  by: 'no rule' | 'no conflict' | keyof typeof PREFERENCES;
}

export function decide({ rules, groups = {} }: PathRules, { user, mode, path }: Asking): Decision {
  const asked = parsePath(path);
  let left = rules.filter(
    (rule) =>
      rule.mode === mode &&
      ('user' in rule.who ? [rule.who.user] : (groups[rule.who.group] ?? [])).includes(user) &&
      parsePath(rule.path).every(({ name }, depth) => asked[depth]?.name === name) &&
      definiteKeysOf(rule.path).every(([depth, key, value]) => asked[depth]?.key[key] === value),
  );
  let by: Decision['by'] = left.length === 0 ? 'no rule' : 'no conflict';
  for (const [name, scoreOf] of Object.entries(PREFERENCES)) {
    if (new Set(left.map(({ action }) => action)).size < 2) break;
    const best = Math.max(...left.map(scoreOf));
    left = left.filter((rule) => scoreOf(rule) === best);
    by = name as keyof typeof PREFERENCES;
  }
  return { isPermitted: left[0]?.action === Action.PERMIT, by };
}
