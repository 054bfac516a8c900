import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { RpcError } from '../clients/grpc/errors.js';
import { expectRejection } from '../judging/acceptance.js';
import { DEFAULT_OPTIONS } from '../judging/options.js';
import { must } from '../judging/requirement.js';
import { Checklist } from './checklist.js';

const ROW = must('row', '', '');

test.for([
  ['an error', new RpcError('/rpc', status.ABORTED, ''), 'pass'],
  ['a response', {}, 'fail'],
  ['a stream that ends with OK', new RpcError('/rpc', status.OK, ''), 'fail'],
  ['a denial of an RPC that has never worked', new RpcError('/rpc', status.PERMISSION_DENIED, ''), 'skip'],
  ['UNIMPLEMENTED from an RPC that has never worked', new RpcError('/rpc', status.UNIMPLEMENTED, ''), 'skip'],
  ['a denial beside a control', new RpcError('/rpc', status.PERMISSION_DENIED, '', true), 'pass'],
] as const)('as a rejection, %s', ([, answer, verdict]) => {
  const list = new Checklist([ROW], DEFAULT_OPTIONS);
  expectRejection(list.check(ROW), answer);
  expect(list.results(undefined)).toMatchObject([{ verdict }]);
});
