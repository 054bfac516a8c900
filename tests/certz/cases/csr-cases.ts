// A CSR with every field that CSRParams has, and three names in each list.
import type { CsrParams } from '../tools/csr-suites.js';
import { SERVER_NAME, SPIFFE_PREFIX } from '../tools/fixtures.js';

const DOMAIN = 'gnsi-conformance.example';

export const EVERY_FIELD = {
  commonName: SERVER_NAME,
  country: 'NZ',
  state: 'Test State',
  city: 'Test City',
  organization: 'Conformance, Inc.',
  organizationalUnit: 'Test Unit',
  ipAddress: '192.0.2.9',
  emailId: `owner@${DOMAIN}`,
  san: {
    dns: [`first.${DOMAIN}`, `middle.${DOMAIN}`, `last.${DOMAIN}`],
    emails: [`first@${DOMAIN}`, `middle@${DOMAIN}`, `last@${DOMAIN}`],
    ips: ['192.0.2.1', '2001:db8::1', '198.51.100.3'],
    uris: [`${SPIFFE_PREFIX}/first`, `${SPIFFE_PREFIX}/middle`, `https://${DOMAIN}/last`],
  },
} satisfies CsrParams;

export interface DueName {
  field: string;
  value: string;
  /** What precedes it in `SigningRequest.names`. Absent where the proto gives the field no place. */
  place?: string;
}

export function namesDue({ san, ...params }: CsrParams): DueName[] {
  const listed = (field: string, place: string, values: readonly string[] = []): DueName[] =>
    values.map((value) => ({ field, place, value }));
  return [
    { field: 'country', place: 'C=', value: params.country },
    { field: 'state', place: 'ST=', value: params.state },
    { field: 'city', place: 'L=', value: params.city },
    { field: 'organization', place: 'O=', value: params.organization },
    { field: 'organizational_unit', place: 'OU=', value: params.organizationalUnit },
    { field: 'ip_address', value: params.ipAddress },
    { field: 'email_id', value: params.emailId },
    ...listed('san.dns', 'dns:', san?.dns),
    ...listed('san.emails', 'email:', san?.emails),
    ...listed('san.ips', 'ip:', san?.ips),
    ...listed('san.uris', 'url:', san?.uris),
  ].flatMap(({ value, ...rest }) => (value ? { ...rest, value } : []));
}

export function hasName(names: readonly string[], { place, value }: DueName): boolean {
  return names.some((name) => (place ? name === place + value : name.replace(/^[^=:]*./, '') === value));
}
