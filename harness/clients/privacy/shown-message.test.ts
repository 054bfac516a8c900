import { create, type DescMessage, type MessageInitShape } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { GetResponseSchema, SubscribeResponseSchema, type TypedValueSchema } from '../../../proto/gen/gnmi/gnmi_pb.js';
import * as authz from '../../../proto/gen/gnsi/authz_pb.js';
import * as pathz from '../../../proto/gen/gnsi/pathz_pb.js';
import { routerFixture } from '../../../tests/support/device.js';
import { PolicyOrigins } from './policies.js';
import { shownMessage } from './shown-message.js';

/** Shows the messages of one run. */
function wire() {
  const origins = new PolicyOrigins();
  return <Desc extends DescMessage>(direction: 'sent' | 'received', schema: Desc, content: MessageInitShape<Desc>) => {
    const message = create(schema, content);
    origins.note(direction, message);
    return shownMessage(schema, message, origins);
  };
}

test.each<[string, MessageInitShape<typeof TypedValueSchema>['value']]>([
  ['config/secret-key', { case: 'stringVal', value: 'hunter2' }],
  ['config/secret-key', { case: 'bytesVal', value: Buffer.from('hunter2') }],
  ['state/password-hashed', { case: 'jsonVal', value: Buffer.from('"hunter2"') }],
  ['secret/ten', { case: 'jsonVal', value: Buffer.from('"hunter2"') }],
  ['aaa/users', { case: 'jsonIetfVal', value: Buffer.from('{"user":[{"config":{"password":"hunter2"}}]}') }],
  ['aaa/users', { case: 'protoBytes', value: Buffer.from('hunter2') }],
  ['cli/running', { case: 'asciiVal', value: 'username a secret 0 hunter2' }],
])('a secret at %s is not shown (%#)', (path, value) => {
  const [prefix, leaf] = path.split('/').map((name) => ({ elem: [{ name }] }));
  const notification = { prefix, update: [{ path: leaf, val: { value } }] };
  const show = wire();
  for (const text of [
    show('received', GetResponseSchema, { notification: [notification] }),
    show('received', SubscribeResponseSchema, { response: { case: 'update', value: notification } }),
  ]) {
    expect(text).toContain(leaf!.elem[0]!.name);
    expect(text).not.toContain('hunter2');
  }
});

test("an authz policy keeps the suite's rules and loses the operator's, also when it is spoilt", () => {
  const show = wire();
  const theirs = { name: 'noc', source: { principals: ['spiffe://corp/alice'] } };
  const policy = JSON.stringify({ name: 'p', allow_rules: [theirs, { name: 'ours' }] });
  const upload = (text: string) =>
    show('sent', authz.RotateAuthzRequestSchema, { rotateRequest: { case: 'uploadRequest', value: { policy: text } } });
  const original = show('received', authz.GetResponseSchema, {
    policy: JSON.stringify({ name: 'p', allow_rules: [theirs] }),
  });
  const overlays = [upload(policy), show('received', authz.GetResponseSchema, { policy })];
  expect([original, ...overlays, upload(policy.slice(0, -1))].join()).not.toContain('alice');
  for (const text of overlays) expect(text).toContain('ours');
  expect(upload('not JSON')).toContain('not JSON');
});

test("a pathz policy keeps the suite's rules and loses the operator's", () => {
  const show = wire();
  const theirs = { rules: [{ id: 'noc' }], groups: [{ name: 'staff', users: [{ name: 'alice' }] }] };
  show('received', pathz.GetResponseSchema, { policy: theirs });
  const value = { policy: { ...theirs, rules: [...theirs.rules, { id: 'ours' }] } };
  expect(show('sent', pathz.RotateRequestSchema, { rotateRequest: { case: 'uploadRequest', value } })).toBe(
    '(parts of the device\'s own policy withheld: 2) upload_request { policy { rules { id: "ours" } } }',
  );
});

test('what is read aside is noted by its size alone', async () => {
  const { dut } = await routerFixture();
  await dut.gnmi.learnDialect();
  const path = '/system/config/motd-banner';
  await dut.gnmi.set({ kind: 'update', path, json: '"of the operator"' });
  const answers = () =>
    dut.exchange
      .render((text) => text)
      .filter(({ direction, text }) => direction === 'received' && text.includes('of the operator'));
  expect((await dut.gnmi.aside().leaf(path)).value).toBe('of the operator');
  expect(answers()).toEqual([]);
  await dut.gnmi.leaf(path);
  expect(answers()).toHaveLength(1);
});
