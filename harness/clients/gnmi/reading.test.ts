import { create } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import {
  CapabilityResponseSchema,
  Encoding,
  GetRequest_DataType as DataType,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { RpcError } from '../grpc/errors.js';
import { Dialect, type Form } from './dialect.js';
import { readByAnyWay, Unreadable } from './reading.js';
import { survey } from './survey.js';
import type { Tree } from './values.js';

const STATE_LEAF = '/system/aaa/state/version';
const CONFIG_LEAF = '/interfaces/interface[name=eth0]/config/description';

type Answer = Tree | status | [status, string] | undefined;
type Device = (form: Form, path: string) => Answer;

const isControl = (path: string) => /^\/system\/(state|config)$/.test(path);
const plain: Device = ({ rpc }, path) =>
  isControl(path) ? { hostname: 'r1' } : rpc === 'Get' ? status.NOT_FOUND : undefined;

/** Learns the dialect of `atFirst`, and then reads from `later`. */
async function outcomeOf(path: string, atFirst: Device, later = atFirst) {
  const sent: Form[] = [];
  const askOf = (device: Device) => (form: Form, asked: string) => {
    sent.push(form);
    const answer = device(form, asked);
    const [code, details = ''] = [answer].flat();
    return Promise.resolve(
      typeof code === 'number' ? new RpcError(form.rpc, code, details as string) : (answer as Tree | undefined),
    );
  };
  const dialect = new Dialect();
  await survey(dialect, create(CapabilityResponseSchema, { supportedEncodings: [Encoding.JSON_IETF] }), askOf(atFirst));
  const outcome = await readByAnyWay(dialect, dialect.waysTo(path), path, askOf(later)).then(
    (found) => found?.tree ?? 'absent',
    (error: unknown) => (error instanceof Unreadable ? 'unread' : error),
  );
  return { outcome, sent };
}

const atLeaf =
  (byGet: Answer, bySubscribe: Answer): Device =>
  (form, path) =>
    [STATE_LEAF, CONFIG_LEAF].includes(path) ? (form.rpc === 'Get' ? byGet : bySubscribe) : plain(form, path);

test.for<[string, Answer, Answer, string]>([
  ['neither has it', status.NOT_FOUND, undefined, 'absent'],
  ['neither knows the path', status.UNIMPLEMENTED, status.INVALID_ARGUMENT, 'absent'],
  ['only Subscribe has it', undefined, 'v1', 'v1'],
  ['Get breaks', status.INTERNAL, 'v1', 'v1'],
  ['Get is denied', status.PERMISSION_DENIED, 'v1', 'v1'],
  ['Get is denied, and Subscribe keeps quiet', status.PERMISSION_DENIED, undefined, 'unread'],
  ['Get does not know the path, and Subscribe breaks', status.UNIMPLEMENTED, status.INTERNAL, 'unread'],
  ['both break', status.UNKNOWN, status.UNKNOWN, 'unread'],
])('a leaf where %s', async ([, byGet, bySubscribe, expected]) => {
  expect((await outcomeOf(STATE_LEAF, atLeaf(byGet, bySubscribe))).outcome).toBe(expected);
});

test('silence about state from a Get that shows only config proves nothing', async () => {
  const configOnly: Device = (form, path) =>
    form.rpc === 'Subscribe' ? status.UNIMPLEMENTED : path.includes('/state') ? undefined : plain(form, path);
  expect((await outcomeOf(STATE_LEAF, configOnly)).outcome).toBe('unread');
  expect((await outcomeOf(CONFIG_LEAF, configOnly)).outcome).toBe('absent');
});

test('silence about config from a Subscribe that shows only state proves nothing', async () => {
  const stateOnly: Device = (form, path) =>
    form.rpc === 'Get' ? status.UNIMPLEMENTED : path.includes('/config') ? undefined : plain(form, path);
  expect((await outcomeOf(CONFIG_LEAF, stateOnly)).outcome).toBe('unread');
});

test('an UNKNOWN means "no data" only in the words that a missing path got', async () => {
  const saying =
    (text: string): Device =>
    (form, path) =>
      form.rpc === 'Subscribe'
        ? status.UNIMPLEMENTED
        : isControl(path)
          ? plain(form, path)
          : [status.UNKNOWN, `${text} ${path}`];
  expect((await outcomeOf(CONFIG_LEAF, saying('no entry for'))).outcome).toBe('absent');
  expect((await outcomeOf(CONFIG_LEAF, saying('no entry for'), saying('database locked at'))).outcome).toBe('unread');
});

test('a plain device is learnt in six reads, and one that denies them in two', async () => {
  expect((await outcomeOf(STATE_LEAF, atLeaf('v1', 'v1'))).sent).toHaveLength(6 + 1);
  const { sent } = await outcomeOf(STATE_LEAF, () => status.PERMISSION_DENIED, atLeaf('v1', 'v1'));
  expect(sent).toHaveLength(2 + 1);
  expect(sent.at(-1)).toMatchObject({ rpc: 'Get', type: DataType.ALL, encoding: Encoding.JSON_IETF });
});
