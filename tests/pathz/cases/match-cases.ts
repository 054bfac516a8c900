// Small policies, each of which turns on one rule of the best match.
import { escapeKey } from '../../../harness/kit/gnmi.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { Action, type Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { descriptionPath } from '../../common/interfaces.js';
import { pathz } from '../requirements.js';
import {
  deny,
  HOSTNAME,
  permit,
  READ,
  WRITE,
  type PathRule,
  type PathRules,
  type Principal,
  type Question,
} from '../tools/policies.js';

const { subtreeAndMode, implicitDeny, wildcardKeys, longestPath, definiteKeys, userOverGroup, denyOnTie } = pathz.match;

/** What a device has to get right before cases that build on it say anything about their own row. */
export type Basis = 'user' | 'group' | 'star' | 'key' | 'default';

export interface MatchCase extends PathRules {
  row: Requirement;
  /** All are about one user. */
  questions: Question[];
  proves?: Basis;
  /** It names paths or has rules that a device may refuse. It then does not apply. */
  mayBeRefused?: boolean;
}

type Side = [Principal, string];

export const [u, g, h] = [{ user: 'u' }, { group: 'g' }, { group: 'h' }];

export const port = (name: string): string => `/interfaces/interface${name && `[name=${name}]`}`;
export const sub = (name: string, index: string): string => `${port(name)}/subinterfaces/subinterface[index=${index}]`;
export const ask = (path: string, isPermitted: boolean, mode = READ, user = 'u'): Question => ({
  user,
  mode,
  path,
  isPermitted,
});

export function caseOf(row: Requirement, rules: PathRule[], questions: Question[], proves?: Basis): MatchCase {
  return { row, rules, groups: { g: ['u'], h: ['u'] }, questions, proves };
}

/** Each comes after those that prove what it builds on. */
export function matchCases(ports: readonly [string, string]): MatchCase[] {
  const [p1, p2] = [escapeKey(ports[0]), escapeKey(ports[1])];
  const strangers = [READ, WRITE].map((mode) => ask(HOSTNAME, false, mode, 'stranger'));
  const reads = [
    ask('/system/config', true),
    ask(HOSTNAME, true),
    ask('/system/state', false),
    ask(HOSTNAME, false, WRITE),
  ];
  const description = descriptionPath(ports[0]);
  const writes = [
    ask(`${port(p1)}/config`, true, WRITE),
    ask(description, true, WRITE),
    ask(sub(p1, '0'), false, WRITE),
    ask(description, false, READ),
  ];
  const entries = (key: string, isSecondIn: boolean, proves?: Basis): MatchCase =>
    caseOf(wildcardKeys, [permit(u, READ, port(key))], [ask(port(p1), true), ask(port(p2), isSecondIn)], proves);

  /** The winner has to decide in both list orders, and both as a permit and as a deny. */
  const contest = (
    row: Requirement,
    [winner, winning]: Side,
    [loser, losing]: Side,
    swaps = [true, false],
  ): MatchCase[] =>
    swaps.flatMap((isPermitted) => {
      const rules = [
        (isPermitted ? permit : deny)(winner, READ, winning),
        (isPermitted ? deny : permit)(loser, READ, losing),
      ];
      return [rules, rules.toReversed()].map((ordered) => caseOf(row, ordered, [ask(sub(p1, '0'), isPermitted)]));
    });

  return [
    caseOf(implicitDeny, [permit(u, READ, '/system'), permit(g, WRITE, '/system')], strangers, 'default'),
    caseOf(subtreeAndMode, [permit(u, READ, '/system/config')], reads, 'user'),
    caseOf(subtreeAndMode, [permit(g, READ, '/system/config')], reads, 'group'),
    entries('*', true, 'star'),
    entries('', true),
    entries(p1, false, 'key'),
    ...[u, g].map((who) => caseOf(subtreeAndMode, [permit(who, WRITE, `${port(p1)}/config`)], writes)),
    ...contest(longestPath, [u, `${port(p1)}/subinterfaces`], [u, port(p1)]),
    ...contest(longestPath, [g, sub('*', '*')], [u, port(p1)]),
    ...contest(definiteKeys, [g, sub(p1, '0')], [u, sub('*', '0')]),
    ...contest(userOverGroup, [u, sub(p1, '0')], [g, sub(p1, '0')]),
    ...contest(denyOnTie, [h, sub(p1, '0')], [g, sub(p1, '0')], [false]),
    ...contest(denyOnTie, [u, sub('*', '0')], [u, sub(p1, '*')], [false]),
    ...contest(denyOnTie, [u, sub(p1, '*')], [u, sub('*', '0')], [false]),
  ];
}

/** What the right answer to this question takes, beside the rule that the case is about. */
export function basesOf({ rules }: MatchCase, { isPermitted }: Question): Basis[] {
  if (!isPermitted && rules.every(({ action }) => action === Action.PERMIT)) return ['default'];
  return rules.flatMap(({ who, path }): Basis[] => [
    'user' in who ? 'user' : 'group',
    ...(path.includes('=*]') ? (['star'] as const) : []),
    ...(/=[^*]/.test(path) ? (['key'] as const) : []),
  ]);
}

/** The same case with reading and writing exchanged. */
export function inOtherMode(original: MatchCase): MatchCase {
  const swapped = <T extends { mode: Mode }>(item: T): T => ({ ...item, mode: item.mode === READ ? WRITE : READ });
  return { ...original, rules: original.rules.map(swapped), questions: original.questions.map(swapped) };
}
