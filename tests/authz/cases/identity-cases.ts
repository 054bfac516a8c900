// Certificates that have the name which a rule asks for in one place, beside other names that no rule asks for.
import { CALLS } from '../../../harness/kit/grpc.js';
import { TEST_COMMON_NAME, TEST_DNS_NAME, type Rules } from '../../../harness/kit/policies.js';
import type { RealCell } from '../tools/outcomes.js';
import { denied, permitted, principalOf, ruleFor } from '../tools/policies.js';

const { gnoiTime, gnmiCapabilities } = CALLS;

const URI = principalOf('by-name');
const OTHER_URIS = [principalOf('other-1'), principalOf('other-2')];
const OTHER_DNS_NAMES = [`one.${TEST_DNS_NAME}`, `two.${TEST_DNS_NAME}`];
const commonName = 'gnsi-conformance-other';

const CERTIFICATES: Record<string, RealCell['certificate']> = {
  'a Subject alone': { commonName: TEST_COMMON_NAME },
  'a Subject beside other SANs': { commonName: TEST_COMMON_NAME, uri: OTHER_URIS[0], dnsName: OTHER_DNS_NAMES[0] },
  'a DNS SAN beside another URI SAN': { commonName, uri: OTHER_URIS[0], dnsName: TEST_DNS_NAME },
  ...Object.fromEntries(
    ['first', 'middle', 'last'].flatMap((place, index): [string, RealCell['certificate']][] => [
      [`the ${place} of three URI SANs`, { commonName, uri: OTHER_URIS.toSpliced(index, 0, URI) }],
      [`the ${place} of three DNS SANs`, { commonName, dnsName: OTHER_DNS_NAMES.toSpliced(index, 0, TEST_DNS_NAME) }],
    ]),
  ),
};

export const SPIFFE = permitted('no-account', gnoiTime);
export const SPIFFE_DENIED = denied('no-account', gnmiCapabilities);

/** Each caller needs its name both to be let in to one RPC and to be kept out of another. */
export const OTHER_NAMES: RealCell[] = Object.entries(CERTIFICATES).flatMap(([role, certificate]) => [
  { ...permitted(role, gnoiTime), certificate },
  { ...denied(role, gnmiCapabilities), certificate },
]);

const principals = [URI, TEST_DNS_NAME, `CN=${TEST_COMMON_NAME}`, TEST_COMMON_NAME];

export const IDENTITY_RULES: Required<Rules> = {
  allow: [
    ruleFor(SPIFFE.role, gnoiTime.rpc),
    { name: 'by name', source: { principals }, request: { paths: [gnoiTime.rpc] } },
    { name: 'anyone', request: { paths: [gnmiCapabilities.rpc] } },
  ],
  deny: [
    ruleFor(SPIFFE.role, gnmiCapabilities.rpc),
    { name: 'by name', source: { principals }, request: { paths: [gnmiCapabilities.rpc] } },
  ],
};
