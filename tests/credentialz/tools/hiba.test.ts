import { expect, test } from 'vitest';
import { grant, identity } from './hiba.js';

test('encodes the test vectors', () => {
  const pairs = { domain: 'example.com' };
  expect(identity(pairs)).toEqual({
    'identity@hibassh.dev': 'SElCQQAAAGkAAAABAAAAAQAAAAEAAAAGZG9tYWluAAAAC2V4YW1wbGUuY29t',
  });
  expect(grant(pairs)).toEqual({ 'grant@hibassh.dev': 'SElCQQAAAGcAAAABAAAAAQAAAAEAAAAGZG9tYWluAAAAC2V4YW1wbGUuY29t' });
});
