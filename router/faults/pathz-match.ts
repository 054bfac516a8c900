// Evaluators that are right about the simple cases.
import { Action, Mode, type AuthorizationPolicy } from '../../proto/gen/gnsi/pathz_pb.js';
import type { Router } from '../assembly/router.js';
import { pathText } from '../datastore/path.js';
import type { Question } from '../pathz/policy.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function editPolicy(edit: (policy: AuthorizationPolicy) => Partial<AuthorizationPolicy>): Modification {
  return ({ pathz }) =>
    wrap(pathz.engine, 'permits', (permits, policy, question) => permits({ ...policy, ...edit(policy) }, question));
}

function byFirstMatch({ pathz }: Router, policy: AuthorizationPolicy, question: Question): boolean {
  return policy.rules.find((rule) => pathz.engine.applies(rule, policy, question))?.action === Action.PERMIT;
}

export const PATHZ_MATCH_FAULTS = [
  fault(
    'pathz.match.subtree-and-mode:members',
    'Only the first two members of a group count',
    editPolicy(({ groups }) => ({ groups: groups.map((group) => ({ ...group, users: group.users.slice(0, 2) })) })),
  ),
  fault('pathz.match.implicit-deny:case', 'User names are compared without regard to case', ({ pathz }) =>
    wrap(pathz.engine, 'applies', (applies, rule, policy, question) =>
      [question.user, question.user.toLowerCase()].some((user) => applies(rule, policy, { ...question, user })),
    ),
  ),
  fault('pathz.match.implicit-deny:empty', 'A policy without rules permits everything', ({ pathz }) =>
    wrap(
      pathz.engine,
      'permits',
      (permits, policy, question) => policy.rules.length === 0 || permits(policy, question),
    ),
  ),
  fault('pathz.match.wildcard-keys:second-key', 'Only one key of a list is compared', ({ pathz }) =>
    wrap(pathz.engine, 'applies', (applies, rule, policy, question) => {
      const elem = (rule.path?.elem ?? []).map((element) => ({
        ...element,
        key: Object.fromEntries(Object.entries(element.key).slice(0, 1)),
      }));
      return applies({ ...rule, path: rule.path && { ...rule.path, elem } }, policy, question);
    }),
  ),
  fault('pathz.match.longest-path:text', 'The length of a path is that of its text', ({ pathz }) =>
    wrap(pathz.engine, 'permits', (permits, policy, question) => {
      const rules = policy.rules.filter((rule) => pathz.engine.applies(rule, policy, question));
      const lengthOf = ({ path }: (typeof rules)[number]): number => pathText(path?.elem ?? []).length;
      const longest = rules.toSorted((a, b) => lengthOf(b) - lengthOf(a))[0];
      const peers = rules.filter(({ path }) => path?.elem.length === longest?.path?.elem.length);
      return permits({ ...policy, rules: peers }, question);
    }),
  ),
  fault('pathz.match.definite-keys:per-element', 'Two definite keys of one list count as one', ({ pathz }) =>
    wrap(pathz.engine, 'rankOf', (rankOf, rule) => {
      const keyed = rule.path?.elem.filter(({ key }) => Object.values(key).some((value) => value !== '*')) ?? [];
      return rankOf(rule).with(1, keyed.length);
    }),
  ),
  fault('pathz.match.user-over-group:write', 'For writes, a user rule is no better than a group rule', ({ pathz }) =>
    wrap(pathz.engine, 'rankOf', (rankOf, rule) => (rule.mode === Mode.WRITE ? rankOf(rule).with(2, 0) : rankOf(rule))),
  ),
  fault('pathz.match.deny-on-tie:active', 'Once a policy is ACTIVE, the first rule wins a tie', ({ pathz }) =>
    wrap(pathz.engine, 'rankOf', (rankOf, rule) =>
      pathz.store.committed.policy?.value.rules.includes(rule) ? rankOf(rule).with(3, 0) : rankOf(rule),
    ),
  ),
  fault('pathz.match.origin', 'The origin plays no part', ({ pathz }) =>
    wrap(pathz.engine, 'applies', (applies, rule, policy, question) =>
      applies(rule, policy, { ...question, origin: rule.path?.origin }),
    ),
  ),
  fault('pathz.enforce.write:first-match', 'Probe finds the best match, and Set the first rule for a group', (router) =>
    wrap(router.pathGuard, 'permits', (permits, call, mode, path) => {
      const policy = router.pathz.store.committed.policy?.value;
      const rules = policy?.rules.filter(({ principal }) => principal.case === 'group') ?? [];
      const question = { user: call.user ?? '', mode, path };
      const isContested =
        policy &&
        mode === Mode.WRITE &&
        rules.filter((rule) => router.pathz.engine.applies(rule, policy, question)).length > 1;
      return isContested ? byFirstMatch(router, { ...policy, rules }, question) : permits(call, mode, path);
    }),
  ),
];
