import { expect, test } from 'vitest';
import { Secrets } from './secrets.js';

test('a private key is masked although nobody has registered it', () => {
  const text = 'cannot use -----BEGIN EC PRIVATE KEY-----\nMHcCAQEE\nIGxs\n-----END EC PRIVATE KEY----- here';
  expect(new Secrets().mask(text)).toBe(
    'cannot use -----BEGIN EC PRIVATE KEY-----***-----END EC PRIVATE KEY----- here',
  );
});
