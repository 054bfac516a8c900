// Contests of two rules that real calls can decide, on the descriptions of two interfaces.
import type { Requirement } from '../../../harness/kit/journey.js';
import type { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { interfacePath } from '../../common/interfaces.js';
import { g, h, u } from '../cases/match-cases.js';
import { pathz } from '../requirements.js';
import { deny, permit, READ, WRITE, type PathRule, type PathRules, type Principal } from './policies.js';

const { longestPath, definiteKeys, userOverGroup, denyOnTie } = pathz.match;

type Side = (port: string) => [Principal, string];

const entry =
  (who: Principal): Side =>
  (port) => [who, interfacePath(port)];

const CONTESTS: { row: Requirement; winner: Side; loser: Side; /** The winner has to be the deny. */ isTie?: true }[] =
  [
    { row: longestPath, winner: (port) => [g, `${interfacePath(port)}/config`], loser: entry(u) },
    { row: definiteKeys, winner: entry(h), loser: () => [u, interfacePath('*')] },
    { row: userOverGroup, winner: entry(u), loser: entry(g) },
    { row: denyOnTie, winner: entry({ group: 'k' }), loser: entry(h), isTie: true },
  ];

/** The user u is the first, the middle and the last member of a group. */
const GROUPS = { g: ['u', 'a', 'b'], h: ['a', 'u', 'b'], k: ['a', 'b', 'u'] };

export interface LiveContest extends PathRules {
  row: Requirement;
  /** The other one is denied. */
  permittedMode: Mode;
}

/**
 * The winner comes first for one interface and last for the other, and permits in one mode and denies in the other.
 * From each policy to the next every answer changes, so none can be left over from the one before.
 */
export function liveContests([first, second]: readonly [string, string]): LiveContest[] {
  return CONTESTS.flatMap(({ row, winner, loser, isTie }) =>
    [READ, WRITE].map((permittedMode) => {
      const rulesIn = (mode: Mode): PathRule[] => {
        const [wins, loses] = mode === permittedMode ? [permit, deny] : [deny, permit];
        const rule = (action: typeof permit, [who, path]: ReturnType<Side>): PathRule => action(who, mode, path);
        const losers = loser(first)[1] === loser(second)[1] ? [loser(first)] : [loser(first), loser(second)];
        const opposed = isTie && mode === permittedMode ? [] : losers.map((side) => rule(loses, side));
        return [rule(wins, winner(first)), ...opposed, rule(wins, winner(second))];
      };
      return { row, permittedMode, rules: [READ, WRITE].flatMap(rulesIn), groups: GROUPS };
    }),
  );
}
