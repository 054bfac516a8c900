import { CALLS } from '../../harness/dut/harmless-calls.js';
import type { Rules } from '../../harness/safety/authz-policy.js';
import { denied, permitted, principalOf } from './policies.js';

const { gnmiGet, gribiGet, gnoiTime, gnoiPing } = CALLS;

// The deny rule also takes gNMI from the tester, until the earlier policy is back.
export const EMPTY_REQUEST_RULES: Rules = {
  allow: [
    { name: 'gRIBI for anyone', source: { principals: ['*'] }, request: { paths: ['/gribi.gRIBI/*'] } },
    { name: 'an empty request', source: { principals: [principalOf('admin')] }, request: {} },
    { name: 'no request', source: { principals: [principalOf('gnoi-ping')] } },
  ],
  deny: [{ name: 'gNMI for nobody', source: { principals: ['*'] }, request: { paths: ['/gnmi.gNMI/*'] } }],
};
export const BY_EMPTY_REQUEST = [
  permitted('admin', gribiGet),
  permitted('admin', gnoiTime),
  permitted('gnoi-ping', gnoiPing),
];
export const BY_DENY_RULE = [denied('admin', gnmiGet), denied('deny-all', gnmiGet)];
