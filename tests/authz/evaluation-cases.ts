import { CALLS } from '../../harness/dut/harmless-calls.js';
import type { Rules } from '../../harness/safety/authz-policy.js';
import type { RealCell } from './outcomes.js';
import { denied, permitted, ruleFor } from './policies.js';

const { gnmiGet, gnmiSet, gnmiCapabilities, gribiGet, gnoiTime, gnoiPing } = CALLS;

export const EVALUATION_RULES: Rules = {
  allow: [
    ruleFor('narrow-allow', gnmiGet.rpc),
    ruleFor('wide-allow', '/gnmi.gNMI/*'),
    ruleFor('exact', gnmiGet.rpc, '/gnoi.system.System/Tim', '/gnoi.system.System/Pings'),
    ruleFor('prefix', '/gnmi.*'),
    ruleFor('suffix', '*/Get'),
    ruleFor('star', '*'),
    ruleFor('several', gnoiTime.rpc, gribiGet.rpc),
    {
      ...ruleFor('headers', gnoiTime.rpc),
      request: {
        paths: [gnoiTime.rpc],
        headers: [
          { key: 'x-site', values: ['north', 'south'] },
          { key: 'x-ticket', values: ['change-*'] },
        ],
      },
    },
  ],
  deny: [ruleFor('narrow-allow', '/gnmi.gNMI/*'), ruleFor('wide-allow', gnmiSet.rpc)],
};

export const OVERLAPS = [denied('narrow-allow', gnmiGet), denied('wide-allow', gnmiSet)];
export const MATCHES = [
  permitted('exact', gnmiGet),
  ...[gnmiGet, gnmiCapabilities].map((call) => permitted('prefix', call)),
  ...[gnmiGet, gribiGet].map((call) => permitted('suffix', call)),
  ...[gnmiSet, gnoiPing].map((call) => permitted('star', call)),
  ...[gnoiTime, gribiGet].map((call) => permitted('several', call)),
];
export const NEAR_MISSES = [
  ...[gnmiSet, gnoiTime, gnoiPing].map((call) => denied('exact', call)),
  denied('prefix', gnoiTime),
  denied('suffix', gnmiSet),
  denied('several', gnoiPing),
];
export const HEADER_CELLS: RealCell[] = [
  { ...permitted('headers', gnoiTime), headers: { 'x-site': 'south', 'x-ticket': 'change-7' } },
  { ...denied('headers', gnoiTime), headers: { 'x-site': 'south' } },
  { ...denied('headers', gnoiTime), headers: { 'x-ticket': 'change-7' } },
  { ...denied('headers', gnoiTime), headers: { 'x-site': 'east', 'x-ticket': 'change-7' } },
];

export const UNMATCHED = denied('nobody', gnoiTime);
