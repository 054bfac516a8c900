import { create } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { SetRequestSchema } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Router } from '../assembly/router.js';
import type { Call } from '../rpc/call.js';
import { ciscoIosxr } from './cisco-iosxr.js';

test.for([
  ['no username a\n\n  aaa accounting on\nno username b', 'line 3, "aaa accounting on": the statement is invalid'],
  ['username a group none secret hunter2', 'line 1, "username a group none secret <removed>": there is no role none'],
] as const)('the refusal of %j names the statement', async ([value, message]) => {
  const router = await Router.create();
  ciscoIosxr.apply(router);
  const update = [{ path: { origin: 'cli' }, val: { value: { case: 'asciiVal' as const, value } } }];
  expect(() => router.gnmi.set(create(SetRequestSchema, { update }), {} as Call)).toThrow(message);
});
