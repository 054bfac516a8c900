import { expect, test } from 'vitest';
import { blamesId } from './revocation.js';

test.for([
  ['invalid id', true],
  ['crl_id is empty', true],
  ['the hash does not match, for profile id a', true],
  ['CRLs are not supported for ssl_profile_id a', false],
  ['CRLs are not supported (profile-id a, request ID 7)', false],
  ['invalid CRL', false],
] as const)('whether "%s" blames the id of a CRL: %s', ([details, isBlamed]) => {
  expect(blamesId(details)).toBe(isBlamed);
});
