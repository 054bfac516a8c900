import { afterEach, expect, test, vi } from 'vitest';
import { listenForNotices, whileWaiting } from './notices.js';

afterEach(() => void vi.useRealTimers());

test('a wait is told of after a few seconds, then now and again, and no more once it is over', async () => {
  vi.useFakeTimers();
  const [{ signal }, notices] = [new AbortController(), [] as string[]];
  listenForNotices(signal, (text) => notices.push(text));
  const waitFor = (ms: number) =>
    whileWaiting({ what: `${ms} ms`, ms: 60_000, signal }, new Promise((resolve) => setTimeout(resolve, ms)));
  const waits = Promise.all([waitFor(1000), waitFor(40_000)]);
  await vi.advanceTimersByTimeAsync(120_000);
  await waits;
  expect(notices).toEqual([
    'waiting for 40000 ms (4 s of at most 60 s)',
    'waiting for 40000 ms (34 s of at most 60 s)',
  ]);
});
