import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { NotificationSchema, type TypedValueSchema } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { parsePath } from './path.js';
import { treeAt } from './values.js';

const USER = '/system/users/user[name=a/b]';
const json = (text: string) => ({ case: 'jsonIetfVal' as const, value: Buffer.from(text) });

function read(prefix: string, path: string, value: MessageInitShape<typeof TypedValueSchema>['value']) {
  const update = [{ path: { elem: parsePath(path) }, val: { value } }];
  return treeAt(parsePath(`${USER}/state/since`), [
    create(NotificationSchema, { prefix: { elem: parsePath(prefix) }, update }),
  ]);
}

test.for([
  ['a scalar', '/', `${USER}/state/since`, { case: 'uintVal', value: 1700000000123456789n }],
  ['a bare JSON number under a prefix', USER, '/state/since', json('1700000000123456789')],
  ['a wrapped leaf', '/', `${USER}/state/since`, json('{"m:since":"1700000000123456789"}')],
  ['the container', '/m:system', '/users/user[name=a/b]/state', json('{"m:since":"1700000000123456789"}')],
  [
    'the whole list',
    '/',
    '/system',
    json('{"users":{"user":[{"name":"x"},{"name":"a/b","state":{"since":"1700000000123456789"}}]}}'),
  ],
] as const)('a leaf is found, unrounded, in %s', ([, prefix, path, value]) => {
  expect(read(prefix, path, value)).toBe('1700000000123456789');
});

test("another entry's leaf is not taken for it", () => {
  expect(read('/', '/system/users/user[name=c]/state/since', json('1'))).toBeUndefined();
});

test('a name from the device cannot reach a prototype', () => {
  read('/', '/__proto__', json('{"polluted":"yes"}'));
  expect({}).not.toHaveProperty('polluted');
});
