// The pathz policies that are drawn. The alphabets are small, so that rules collide and tie.
import { escapeKey, parsePath } from '../../../harness/kit/gnmi.js';
import { Action, type Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { oneOf, upTo, type Cases } from '../../common/generated.js';
import { HOSTNAME, READ, WRITE, type PathRule, type PathRules, type Principal } from '../tools/policies.js';
import { definiteKeysOf, type Asking } from './model.js';

export interface DrawnPolicy extends PathRules {
  /** That of most of its rules. */
  mode: Mode;
}

const MAX_RULES = 16;
const GROUPS = { noc: ['ann', 'bob'], lab: ['cy', 'ann'] };
const PRINCIPALS: Principal[] = [
  { user: 'ann' },
  { user: 'ann' },
  { user: 'bob' },
  { group: 'noc' },
  { group: 'noc' },
  { group: 'lab' },
];

type Ports = readonly [string, string];

const otherThan = (mode: Mode): Mode => (mode === READ ? WRITE : READ);
const keyed = (list: string, key: string, value: string): string => `${list}${value && `[${key}=${value}]`}`;
const port = (name: string): string => keyed('/interfaces/interface', 'name', name);
const sub = (name: string, index: string): string => keyed(`${port(name)}/subinterfaces/subinterface`, 'index', index);
const described = (path: string): string => `${path}/config/description`;

type Shape = (name: string, index: string) => string;

const subDescription: Shape = (name, index) => described(sub(name, index));

/** Most rules of a policy have one of these shapes, since only rules of one length can tie. */
const MAIN_SHAPES: Shape[] = [port, sub, sub, subDescription];
const OTHER_SHAPES: Shape[] = [
  () => '/interfaces',
  port,
  (name) => `${port(name)}/config`,
  (name) => `${port(name)}/subinterfaces`,
  sub,
  () => '/system/config',
];

export function drawnPolicies(count: number, ports: Ports): Cases<DrawnPolicy> {
  const [first, second] = [escapeKey(ports[0]), escapeKey(ports[1])];
  return {
    count,
    arbitrary(fc) {
      const rule = fc.record({
        shape: fc.option(oneOf(fc, OTHER_SHAPES), { nil: undefined, freq: 2 }),
        name: oneOf(fc, ['*', '', first, first, second]),
        index: oneOf(fc, ['*', '', '0', '0', '1']),
        who: oneOf(fc, PRINCIPALS),
        action: oneOf(fc, [Action.PERMIT, Action.DENY]),
        isInOtherMode: oneOf(fc, [false, false, false, false, false, true]),
      });
      const parts = fc.tuple(upTo(fc, MAX_RULES, rule, 6), oneOf(fc, MAIN_SHAPES), oneOf(fc, [READ, WRITE]));
      return parts.map(([drawn, mainShape, mode]) => {
        const rules = drawn.map(({ shape = mainShape, name, index, who, action, isInOtherMode }) => ({
          action,
          who,
          mode: isInOtherMode ? otherThan(mode) : mode,
          path: shape(name, index),
        }));
        return { mode, rules: withoutRepeats(rules), groups: GROUPS };
      });
    },
  };
}

/** No source has a device take two rules for one principal, mode and path. */
function withoutRepeats(rules: readonly PathRule[]): PathRule[] {
  const places = rules.map(({ who, mode, path }) =>
    JSON.stringify([who, mode, parsePath(path).map(({ name }) => name), definiteKeysOf(path)]),
  );
  return rules.filter((_, index) => places.indexOf(places[index] ?? '') === index);
}

/** Only leaves: the guide does not say what Probe answers for a subtree of which a part is denied. */
export function probes(mode: Mode, ports: Ports): Asking[] {
  const [first, second] = [escapeKey(ports[0]), escapeKey(ports[1])];
  const others = [described(sub(first, '1')), described(sub(second, '0')), HOSTNAME];
  const askings = [...realCalls(mode, ports), ...others.map((path) => ({ user: 'ann', mode, path }))];
  return [...askings, ...askings.map((asking) => ({ ...asking, user: 'bob' }))];
}

/** One identity makes them, so they are all of one user. */
export function realCalls(mode: Mode, ports: Ports): Asking[] {
  const [first, second] = [escapeKey(ports[0]), escapeKey(ports[1])];
  const contested = { user: 'ann', mode, path: described(sub(first, '0')) };
  return [
    contested,
    { ...contested, mode: otherThan(mode) },
    ...[first, second].map((name) => ({ ...contested, path: described(port(name)) })),
  ];
}
