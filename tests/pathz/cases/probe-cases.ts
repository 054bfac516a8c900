// The match cases that only Probe can be asked: near misses, paths that hold no data, and several users at once.
import { escapeKey } from '../../../harness/kit/gnmi.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { Action } from '../../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from '../requirements.js';
import { deny, HOSTNAME, permit, READ, WRITE, type PathRule, type Question } from '../tools/policies.js';
import { ask, caseOf, g, h, inOtherMode, matchCases, port, sub, u, type MatchCase } from './match-cases.js';

const { subtreeAndMode, implicitDeny, wildcardKeys, longestPath, definiteKeys, userOverGroup, denyOnTie, origin } =
  pathz.match;
const CONTESTS = [longestPath, definiteKeys, userOverGroup, denyOnTie];

const account = (name: string): string => `/system/aaa/authentication/users/user[username=${name}]`;
/** A list with two keys, below one with one. An empty value leaves its key out. */
const protocol = (instance: string, identifier: string, name: string): string =>
  `/network-instances/network-instance[name=${instance}]/protocols/protocol[identifier=${identifier}][name=${name}]`.replace(
    /\[\w+=\]/g,
    '',
  );
const askAs = (user: string, path: string, isPermitted: boolean): Question => ask(path, isPermitted, READ, user);
const optional = (...args: Parameters<typeof caseOf>): MatchCase => ({ ...caseOf(...args), mayBeRefused: true });

/** Each comes after those that prove what it builds on. */
export function probeCases(ports: readonly [string, string]): MatchCase[] {
  const [p1, p2] = [escapeKey(ports[0]), escapeKey(ports[1])];
  const usual = matchCases(ports);
  const isContest = ({ row }: MatchCase): boolean => CONTESTS.includes(row);
  return [
    ...usual.filter((matchCase) => !isContest(matchCase)),
    ...nearMisses(p1),
    ...[...keyCases(p1, p2), ...usual.filter(isContest), ...furtherContests(p1)].map(inBothModes),
    originCase(),
  ];
}

function inBothModes(matchCase: MatchCase): MatchCase {
  const { rules, questions } = inOtherMode(matchCase);
  return { ...matchCase, rules: [...matchCase.rules, ...rules], questions: [...matchCase.questions, ...questions] };
}

function nearMisses(p1: string): MatchCase[] {
  const groups = { g1: ['a', 'b', 'c'], g2: ['d', 'e', 'f'], g3: ['i', 'j', 'a'] };
  const granted = { g1: '/system/config', g2: '/system/state', g3: '/interfaces' };
  const password = `${account('ops')}/config/password`;
  return [
    {
      ...caseOf(
        subtreeAndMode,
        Object.entries(granted).map(([group, path]) => permit({ group }, READ, path)),
        [...new Set(Object.values(groups).flat())].flatMap((user) =>
          (['g1', 'g2', 'g3'] as const).map((group) => askAs(user, granted[group], groups[group].includes(user))),
        ),
      ),
      groups,
    },
    {
      ...caseOf(
        implicitDeny,
        [permit({ user: 'user1' }, READ, '/system'), permit({ group: 'team' }, READ, '/system')],
        ['user', 'user10', 'USER1', 'xuser1', 'member', 'member10', 'MEMBER1', 'team', 'teammate'].map((user) =>
          askAs(user, HOSTNAME, false),
        ),
      ),
      groups: { team: ['member1'], team2: ['teammate'] },
    },
    optional(
      subtreeAndMode,
      [permit({ user: 'g' }, READ, '/system')],
      [askAs('g', HOSTNAME, true), ask(HOSTNAME, false)],
    ),
    optional(
      subtreeAndMode,
      [permit(u, READ, password), permit(u, WRITE, HOSTNAME), permit(u, READ, `${port(p1)}/config`)],
      [
        ask(password, true),
        ask(`${password}-hashed`, false),
        ask(HOSTNAME, true, WRITE),
        ask('/system/config', false, WRITE),
        ask('/system/state/hostname', false, WRITE),
        ask(`${sub(p1, '0')}/config`, false),
      ],
    ),
  ];
}

function keyCases(p1: string, p2: string): MatchCase[] {
  const covering = (paths: string[], covered: string[], others: string[]): MatchCase =>
    optional(
      wildcardKeys,
      paths.map((path) => permit(u, READ, path)),
      [...covered.map((path) => ask(path, true)), ...others.map((path) => ask(path, false))],
      'key',
    );
  return [
    covering(
      [sub(p1, '1'), sub('*', '2'), account('ops1'), port('Ethernet91/2/3')],
      [sub(p1, '1'), sub(p2, '2'), account('ops1'), port('Ethernet91/2/3')],
      [
        ...[sub(p1, '10'), sub(p2, '1'), sub(p2, '3')],
        ...['ops', 'ops10', 'OPS1'].map(account),
        ...['Ethernet91/2', 'Ethernet91/2/4'].map(port),
      ],
    ),
    covering(
      [protocol('a', 'BGP', 'x'), protocol('b', 'BGP', '*'), protocol('c', '', 'x')],
      [protocol('a', 'BGP', 'x'), protocol('b', 'BGP', 'y'), protocol('c', 'ISIS', 'x')],
      [protocol('a', 'BGP', 'y'), protocol('a', 'ISIS', 'x'), protocol('b', 'ISIS', 'y'), protocol('c', 'ISIS', 'y')],
    ),
  ];
}

/** Each contest is for a user of its own, so one policy holds them all. The first rule of each decides its path. */
function contests(row: Requirement, table: [path: string, winner: PathRule, ...losers: PathRule[]][]): MatchCase {
  // The winner stands at each place of the list in turn.
  const turns = table.flatMap(([path, winner, ...losers]) =>
    [winner, ...losers].map((_, place) => ({ path, winner, rules: losers.toSpliced(place, 0, winner) })),
  );
  const cast = turns.map(({ path, winner, rules }, index) => {
    const own = (name: string): string => `${name}${index + 1}`;
    return {
      rules: rules.map(({ who, ...rule }) => ({
        ...rule,
        who: 'user' in who ? { user: own('u') } : { group: own(who.group) },
      })),
      groups: rules.flatMap(({ who }) => ('group' in who ? [[own(who.group), [own('u')]] as const] : [])),
      question: askAs(own('u'), path, winner.action === Action.PERMIT),
    };
  });
  return {
    ...optional(
      row,
      cast.flatMap(({ rules }) => rules),
      cast.map(({ question }) => question),
    ),
    groups: Object.fromEntries(cast.flatMap(({ groups }) => groups.map(([name, users]) => [name, [...users]]))),
  };
}

function furtherContests(p1: string): MatchCase[] {
  const [bgp, entry, k] = [protocol('a', 'BGP', 'x'), sub(p1, '0'), { group: 'k' }];
  const longName = account('a-name-that-makes-the-shorter-path-the-longer-text');
  return [
    contests(longestPath, [
      [HOSTNAME, permit(u, READ, HOSTNAME), deny(u, READ, '/system/config'), permit(u, READ, '/system')],
      [HOSTNAME, deny(u, READ, HOSTNAME), permit(u, READ, '/system/config'), deny(u, READ, '/system')],
      [`${longName}/config`, permit(u, READ, `${account('*')}/config`), deny(u, READ, longName)],
      // A longer rule that does not apply hides no shorter one.
      [entry, permit(u, READ, port('*')), deny(u, READ, sub(p1, '1')), deny(u, READ, `${port(p1)}/config`)],
    ]),
    contests(definiteKeys, [
      [bgp, permit(g, READ, protocol('*', 'BGP', 'x')), deny(u, READ, protocol('a', '*', '*'))],
      [bgp, permit(u, READ, bgp), deny(u, READ, protocol('a', 'BGP', '')), deny(u, READ, protocol('', '', ''))],
      [entry, permit(g, READ, sub(p1, '0')), deny(u, READ, sub(p1, '*'))],
    ]),
    contests(userOverGroup, [
      [entry, permit(u, READ, sub('*', '0')), deny(g, READ, sub(p1, '*')), deny(h, READ, sub('*', '0'))],
      // A star counts for no more than a key that is left out.
      [entry, permit(u, READ, port('')), deny(g, READ, port('*'))],
      [entry, permit(u, READ, port('*')), deny(g, READ, port(''))],
    ]),
    contests(denyOnTie, [
      [HOSTNAME, deny(g, READ, '/system'), permit(h, READ, '/system'), permit(k, READ, '/system')],
      [bgp, deny(u, READ, protocol('a', 'BGP', '*')), permit(u, READ, protocol('*', 'BGP', 'x'))],
    ]),
    // By itself, since a device may refuse two rules that differ only in their action.
    contests(denyOnTie, [[HOSTNAME, deny(u, READ, '/system'), permit(u, READ, '/system')]]),
  ];
}

function originCase(): MatchCase {
  const foreign = <T>(item: T): T => ({ ...item, origin: 'gnsi-conformance' });
  return optional(
    origin,
    [foreign(permit(u, READ, '/system')), permit(u, READ, '/interfaces'), foreign(deny(u, READ, port('*')))],
    [ask(HOSTNAME, false), ask(port('*'), true), foreign(ask(HOSTNAME, true)), foreign(ask('/interfaces', false))],
  );
}
