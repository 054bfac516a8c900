import { expect, test } from 'vitest';
import { differencesOf, type Listed } from './differences.js';
import { leavesOf, shownValue } from './leaves.js';
import type { Fact } from './source.js';

const TEST_VERSION = 'gnsi-conformance-0123456789ab';
const caVersion = (value: string): Fact => ({
  thing: 'SSH server',
  aspect: 'ca-version',
  value,
  shown: value,
  kinds: ['host-keys'],
});
const account = (name: string, value = 'admin'): Fact => ({
  thing: 'account',
  name,
  aspect: 'role',
  value,
  shown: value,
  kinds: ['account'],
});
const givenAway: Listed = { description: 'the CAs are replaced', kind: 'host-keys' };
const failedUndo = (name: string): Listed => ({ description: `account ${name}`, kind: 'account', error: 'refused' });

test.for<[string, Fact[], Fact[], Listed[], string]>([
  ['a test version that is listed', [caVersion('v1')], [caVersion(TEST_VERSION)], [givenAway], 'consented'],
  ['a test version that is not', [caVersion('v1')], [caVersion(TEST_VERSION)], [], 'leftover'],
  ["a stranger's version, though one was given away", [caVersion('v1')], [caVersion('v2')], [givenAway], 'unexplained'],
  ["an earlier run's version that is gone", [caVersion(TEST_VERSION)], [caVersion('v2')], [], 'unexplained'],
  ['a test account whose undo failed', [], [account('gnsi0123abcd')], [failedUndo('gnsi0123abcd')], 'listed'],
  ['a test account beside that one', [], [account('gnsi0123abcd')], [failedUndo('gnsi99999999')], 'leftover'],
  [
    'a new server that uses a listed profile',
    [],
    [{ thing: 'gRPC server', name: 'spare', aspect: 'certificate-id', value: 'gnsi-0123456789', shown: '' }],
    [{ description: 'SSL profile gnsi-0123456789', error: 'in use' }],
    'leftover',
  ],
  ["a stranger's account", [], [account('alice')], [failedUndo('gnsi0123abcd')], 'unexplained'],
  ["an earlier run's account that is gone", [account('gnsi0123abcd')], [], [], 'unexplained'],
  ['a changed role', [account('alice')], [account('alice', 'guest')], [givenAway], 'unexplained'],
])('the cause of %s', ([, before, after, listed, cause]) => {
  expect(differencesOf([[before, after]], listed).map((difference) => difference.cause)).toEqual([cause]);
});

test('the order of a list counts only for methods', () => {
  const valueOf = (name: string) => leavesOf({ [name]: ['b', 'a'] }, '')[0]!.value;
  expect([valueOf('services'), valueOf('authentication-method')]).toEqual(['a, b', 'b, a']);
});

test('a leaf that is not known to be harmless is in neither a path nor a value', () => {
  const leaves = leavesOf(
    { server: [{ address: '192.0.2.1', 'vendor-token': 'hunter2', config: { 'secret-key': 'hunter2' } }] },
    '',
  );
  expect(leaves.map((leaf) => `${leaf.path} ${shownValue(leaf).replace(/[0-9a-f]{12}$/, '')}`)).toEqual([
    '/server[address=192.0.2.1]/address 192.0.2.1',
    '/server[address=192.0.2.1]/vendor-token digest ',
    '/server[address=192.0.2.1]/config/secret-key digest ',
  ]);
});
