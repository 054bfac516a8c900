import { isIP } from 'node:net';
import { expect, test } from 'vitest';
import { loopbackOf } from './loopback.js';

test.each([
  [['127.0.0.1'], '127.0.0.1'],
  [['::1', '127.0.0.1'], '127.0.0.1'],
  [['::1'], '::1'],
  [['192.0.2.7'], undefined],
  [['127.0.1.1', '192.0.2.7'], undefined],
  [[], undefined],
])('an engine at %j publishes on %s', (addresses, expected) => {
  expect(loopbackOf(addresses.map((address) => ({ address, family: isIP(address) })))).toBe(expected);
});
