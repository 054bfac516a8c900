import { expect, onTestFinished, test, vi } from 'vitest';
import { Router } from './router.js';

test('a reboot lasts as long as it was set to, and the testbed allows for that', async () => {
  const router = await Router.create({ rebootSeconds: 45 });
  onTestFinished(() => router.stop());
  expect((await router.start()).profile).toEqual({ deadlines: { reboot: 65 } });

  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  router.chassis.reboot();
  vi.advanceTimersByTime(44_999);
  expect(router.chassis.isUp).toBe(false);
  vi.advanceTimersByTime(1);
  expect(router.chassis.isUp).toBe(true);
});
