import { create, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { SetRequestSchema, type TypedValueSchema } from '../../proto/gen/gnmi/gnmi_pb.js';
import { GrpcServiceSchema } from '../../proto/gen/gnsi/acctz_pb.js';
import { RotateHostParametersRequestSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import { recordedCommand, recordedPayload } from './recorded-content.js';

type Request = MessageInitShape<typeof SetRequestSchema>;
type Value = MessageInitShape<typeof TypedValueSchema>['value'];

const SECRET = 'hunter2';
const at = (path: string) => ({ elem: path.split('/').map((name) => ({ name })) });
const update = (path: string, value: Value) => [{ path: at(path), val: { value } }];
const json = (text: string): Value => ({ case: 'jsonIetfVal', value: Buffer.from(text) });
const plain: Value = { case: 'stringVal', value: SECRET };

function recorded(request: Request, maxBytes = Infinity): Buffer {
  const payload = recordedPayload(SetRequestSchema, create(SetRequestSchema, request), maxBytes);
  return Buffer.from(toBinary(GrpcServiceSchema, create(GrpcServiceSchema, payload)));
}

test.each<[string, Request]>([
  ['a leaf', { update: update('key/config/secret-key', plain) }],
  ['a leaf that the prefix names', { prefix: at('config/secret-key'), replace: [{ val: { value: plain } }] }],
  ['a leaf in JSON', { unionReplace: update('config/password-hashed', json(`"${SECRET}"`)) }],
  ['a deep member', { update: update('keychains', json(`{"k":[{"config":{"oc:secret-key":"${SECRET}"}}]}`)) }],
  ['an escaped name', { update: update('config', json(`{"secret\\u002dkey":"${SECRET}"}`)) }],
  ['a repeated member', { update: update('key', json(`{"config":{"secret-key":"${SECRET}"},"config":{}}`)) }],
  ['broken JSON', { update: update('config', json(`{"secret-key":"${SECRET}`)) }],
  ['opaque bytes', { update: update('keychains', { case: 'protoBytes', value: Buffer.from(SECRET) }) }],
  ['the deprecated field', { update: [{ path: at('config'), value: { value: Buffer.from(SECRET) } }] }],
  ['CLI text', { update: update('cli', { case: 'asciiVal', value: `username a\n secret 0 ${SECRET}\nend` }) }],
])('a Set is recorded without the secret in %s', (_name, request) => {
  expect(recorded(request).includes(SECRET)).toBe(false);
});

test('a Set without a secret is recorded byte for byte', () => {
  const request = { update: update('config', json('{ "description": "my password", "big": 12345678901234567890 }')) };
  expect(recorded(request).includes(Buffer.from(toBinary(SetRequestSchema, create(SetRequestSchema, request))))).toBe(
    true,
  );
});

test('a payload that is cut has no secret either', () => {
  const padding = update('description', { case: 'stringVal', value: 'x'.repeat(999) });
  expect(recorded({ update: [...update('secret-key', plain), ...padding] }, 500).toString()).toMatch(
    /secret-key.*<removed>/,
  );
});

test('a private key is left out of a rotation, and the request itself keeps it', () => {
  const value = { authArtifacts: [{ privateKey: Buffer.from(SECRET) }] };
  const request = create(RotateHostParametersRequestSchema, { request: { case: 'serverKeys', value } });
  const payload = create(GrpcServiceSchema, recordedPayload(RotateHostParametersRequestSchema, request, Infinity));
  expect(Buffer.from(toBinary(GrpcServiceSchema, payload)).includes(SECRET)).toBe(false);
  expect(Buffer.from(toBinary(RotateHostParametersRequestSchema, request)).includes(SECRET)).toBe(true);
});

test.each([
  [`echo password 7 ${SECRET}`, 'password <removed>'],
  [`GET /restconf/data/system?depth=1&token=${SECRET}&x=2`, '/restconf/data/system?depth=1&token=<removed>&x=2'],
  ['show running-config | include password', 'running-config | include password'],
])('the arguments of "%s" are recorded as "%s"', (line, expected) => {
  expect(recordedCommand(line.split(' ')).cmdArgs.join(' ')).toBe(expected);
});
