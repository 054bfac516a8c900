import { create } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { RecordResponseSchema } from '../../proto/gen/gnsi/acctz_pb.js';
import { Chassis } from '../system/chassis.js';
import { Clock } from '../system/clock.js';
import { History, toNanos, toTimestamp } from './history.js';

/** Times are in nanoseconds after the boot. */
function historyOf(depth: number, ...times: bigint[]) {
  const chassis = new Chassis(new Clock());
  const history = new History(chassis, depth);
  const append = (...more: bigint[]) => {
    for (const time of more)
      history.append(create(RecordResponseSchema, { timestamp: toTimestamp(chassis.bootTime + time) }));
  };
  append(...times);
  function reader(since?: bigint) {
    const records = history.read(since === undefined ? 0n : chassis.bootTime + since, new AbortController().signal);
    return async () => {
      const next = await records.next();
      return next.done ? [] : [toNanos(next.value.timestamp) - chassis.bootTime, next.value.historyIstruncated];
    };
  }
  return { append, reader };
}

test.for([
  ['zero, after a loss', undefined, [3n, false]],
  ['before the boot', -1n, [3n, true]],
  ['before a discarded record', 1n, [3n, true]],
  ['the newest discarded record', 2n, [3n, false]],
  ['a retained record', 3n, [4n, false]],
] as const)('the first record and its gap flag, from %s', async ([, since, first]) => {
  expect(await historyOf(2, 1n, 2n, 3n, 4n).reader(since)()).toEqual(first);
});

test('a reader that is overtaken is told so once', async () => {
  const { append, reader } = historyOf(2, 1n);
  const next = reader();
  await next();
  append(2n, 3n, 4n);
  expect([await next(), await next()]).toEqual([
    [3n, true],
    [4n, false],
  ]);
});
