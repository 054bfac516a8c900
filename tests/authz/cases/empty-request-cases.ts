import { CALLS } from '../../../harness/kit/grpc.js';
import type { Rules } from '../../../harness/kit/policies.js';
import { denied, permitted, principalOf, ruleFor } from '../tools/policies.js';

const { gnmiGet, gribiGet, gnoiTime, gnoiPing } = CALLS;

// The deny rule also takes gNMI from the tester, until the earlier policy is back.
export const EMPTY_REQUEST_RULES: Rules = {
  allow: [
    { name: 'gRIBI for anyone', source: { principals: ['*'] }, request: { paths: ['/gribi.gRIBI/*'] } },
    { name: 'an empty request', source: { principals: [principalOf('admin')] }, request: {} },
    { name: 'no request', source: { principals: [principalOf('gnoi-ping')] } },
    { name: 'empty arrays', source: { principals: [principalOf('gnoi-time')] }, request: { paths: [], headers: [] } },
    ruleFor('outsider', gnoiTime.rpc),
  ],
  deny: [
    { name: 'gNMI for nobody', source: { principals: ['*'] }, request: { paths: ['/gnmi.gNMI/*'] } },
    { name: 'no request', source: { principals: [principalOf('outsider')] } },
  ],
};
export const BY_EMPTY_REQUEST = [
  permitted('admin', gribiGet),
  permitted('admin', gnoiTime),
  permitted('gnoi-ping', gnoiPing),
  permitted('gnoi-time', gnoiTime),
];
export const BY_DENY_RULE = [denied('admin', gnmiGet), denied('deny-all', gnmiGet)];
/** It rests on those. */
export const BY_EMPTY_DENY_RULE = [denied('outsider', gnoiTime)];
