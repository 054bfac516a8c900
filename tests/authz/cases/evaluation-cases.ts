import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import type { Rules } from '../../../harness/kit/policies.js';
import { denied, permitted, ruleFor } from '../tools/policies.js';
import { HEADER_RULES } from './header-cases.js';

const { gnmiGet, gnmiSet, gnmiCapabilities, gribiGet, gnoiTime, gnoiPing } = CALLS;

/** For each role: its paths, the calls that they match, and those that they nearly do. */
const PATHS: [string, string[], HarmlessCall[], HarmlessCall[]][] = [
  [
    'exact',
    [gnmiGet.rpc, '/gnoi.system.System/Tim', '/gnoi.system.System/Pings', '/gnmi.gNMI/set', '/gnmi.gNMI/S.t'],
    [gnmiGet],
    [gnmiSet, gnoiTime, gnoiPing, gribiGet],
  ],
  ['prefix', ['/gnmi.*', `${gnoiPing.rpc}*`], [gnmiGet, gnmiCapabilities, gnoiPing], [gnoiTime]],
  ['near-prefix', ['/GNMI.*', '/Get*', '/gnmi.gNMI/Sen*', '/gnmi.gNMI.*'], [], [gnmiGet, gnmiSet]],
  ['suffix', ['*/Get', `*${gnoiPing.rpc}`], [gnmiGet, gribiGet, gnoiPing], [gnmiSet]],
  ['near-suffix', ['*/get', '*/gnmi.gNMI', '*Let', '*.Set'], [], [gnmiGet, gnmiSet]],
  ['star', ['*'], [gnmiSet, gnoiPing], []],
  ['several', [gnoiTime.rpc, gnmiSet.rpc, gribiGet.rpc], [gnoiTime, gnmiSet, gribiGet], [gnoiPing, gnmiGet]],
];

export const EVALUATION_RULES: Rules = {
  allow: [
    ruleFor('narrow-allow', gnmiGet.rpc),
    ruleFor('wide-allow', '/gnmi.gNMI/*'),
    ...PATHS.map(([role, paths]) => ({ ...ruleFor(role, ...paths), name: role })),
    ruleFor('denied-paths', '/*'),
    ...HEADER_RULES.allow,
  ],
  deny: [
    ruleFor('narrow-allow', '/gnmi.gNMI/*'),
    ruleFor('wide-allow', gnmiSet.rpc),
    ruleFor('denied-paths', gnmiGet.rpc, '/gnoi.system.System/T*', '*/Set'),
    ...HEADER_RULES.deny,
  ],
};

export const OVERLAPS = [denied('narrow-allow', gnmiGet), denied('wide-allow', gnmiSet)];
export const MATCHES = PATHS.flatMap(([role, , calls]) => calls.map((call) => permitted(role, call)));
export const NEAR_MISSES = PATHS.flatMap(([role, , , calls]) => calls.map((call) => denied(role, call)));
/** The three kinds of pattern in one deny rule, and two calls that it has to leave alone. */
export const DENIED_PATHS = [
  ...[gnmiGet, gnoiTime, gnmiSet].map((call) => denied('denied-paths', call)),
  ...[gnmiCapabilities, gnoiPing].map((call) => permitted('denied-paths', call)),
];

export const UNMATCHED = denied('nobody', gnoiTime);
