// User certificates that differ in one thing from a valid one, of a trusted CA, with the account's only principal.
import type { Requirement } from '../../../harness/kit/journey.js';
import type { CertificateFields } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { PERMITS } from '../tools/keys.js';

const { ca, principals, keys } = credentialz;
const [MINUTE, HOUR, DAY] = [60n, 3600n, 86_400n];

export interface CertificateCase {
  row: Requirement;
  name: string;
  due: 'admitted' | 'refused';
  fields?: Partial<CertificateFields>;
  /** What is wrong with it, or with the way in which it is presented. */
  trick?:
    'bad signature' | 'altered' | 'forged CA' | 'unknown CA' | 'self-signed' | 'not held' | 'bare key' | 'bare CA key';
}

export interface CertificateFacts {
  account: string;
  principal: string;
  /** One that only another account lists. */
  neighbours: string;
  /** In seconds. Without a clock, times long before and after any that a device is likely to have. */
  past: bigint;
  future: bigint;
  /** An address range that the suite is not in. */
  elsewhere: string;
}

export function certificateCases({
  account,
  principal,
  neighbours,
  past,
  future,
  elsewhere,
}: CertificateFacts): CertificateCase[] {
  const admitted = (name: string, fields: CertificateCase['fields']): CertificateCase => ({
    row: ca.login,
    name,
    due: 'admitted',
    fields,
  });
  const invalid = (
    name: string,
    how: Pick<CertificateCase, 'fields' | 'trick'>,
    row = ca.validity,
  ): CertificateCase => ({ row, name, due: 'refused', ...how });
  const misnamed = (name: string, names: string[], row = principals.replace): CertificateCase =>
    invalid(name, { fields: { principals: names } }, row);
  return [
    admitted('the listed principal as the first of three', { principals: [principal, 'second', 'third'] }),
    admitted('the listed principal as the middle of three', { principals: ['first', principal, 'third'] }),
    admitted('the listed principal as the last of three', { principals: ['first', 'second', principal] }),
    admitted('valid for ever', { validAfter: 0n, validBefore: 2n ** 64n - 1n }),
    admitted('an unknown extension', { extensions: { ...PERMITS, 'unknown@example.com': 'x' } }),

    invalid('expired', { fields: { validAfter: past - DAY, validBefore: past } }),
    invalid('not valid yet', { fields: { validAfter: future, validBefore: future + DAY } }),
    invalid('a host certificate', { fields: { type: 'host' } }),
    invalid('an unknown critical option', { fields: { criticalOptions: { 'unknown@example.com': 'x' } } }),
    invalid(`for the source address ${elsewhere}`, { fields: { criticalOptions: { 'source-address': elsewhere } } }),
    invalid('one bit of its signature changed', { trick: 'bad signature' }),
    invalid('its principal written in after signing', { trick: 'altered' }),
    invalid("the trusted CA's public key, and the signature of another", { trick: 'forged CA' }),
    invalid('presented by someone who holds another key', { trick: 'not held' }),

    invalid('from an unknown CA', { trick: 'unknown CA' }, ca.replace),
    invalid('signed by its own key', { trick: 'self-signed' }, ca.replace),
    invalid('its key without the certificate', { trick: 'bare key' }, keys.unlistedRefused),
    invalid("the CA's key as a login key", { trick: 'bare CA key' }, keys.unlistedRefused),

    misnamed("another account's principal", [neighbours]),
    misnamed('the principal without its last character', [principal.slice(0, -1)]),
    misnamed('the principal and one more character', [`${principal}0`]),
    misnamed('the principal in upper case', [principal.toUpperCase()]),
    misnamed('the principal, a comma and another name, as one principal', [`${principal},other`]),
    misnamed('no principal', [], principals.onlyListed),
    misnamed("the account's name", [account], principals.onlyListed),
  ];
}

/** The others count only if the first is admitted, which shows that the SSH server goes by the clock that was read. */
export function nearTimes(now: bigint): { control: Partial<CertificateFields>; cases: CertificateCase[] } {
  const invalid = (name: string, validAfter: bigint, validBefore: bigint): CertificateCase => ({
    row: ca.validity,
    name,
    due: 'refused',
    fields: { validAfter, validBefore },
  });
  return {
    control: { validAfter: now - MINUTE, validBefore: now + 3n * MINUTE },
    cases: [
      invalid('expired two minutes ago', now - HOUR, now - 2n * MINUTE),
      invalid('valid in ten minutes', now + 10n * MINUTE, now + HOUR),
    ],
  };
}
