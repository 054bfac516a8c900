import { expect, test, vi } from 'vitest';
import { handleOn } from '../../support/device.js';
import { noteWithdrawn, onceWithdrawn } from './withdrawn-labels.js';

function afterCancel(settle: number) {
  const dut = handleOn({ profile: { deadlines: { settle } } });
  noteWithdrawn(dut, { version: 'cancelled', createdOn: 7n });
  return (read: () => Promise<string>) => onceWithdrawn(dut, read, String);
}

test.for(['cancelled', '7', '7000000000'])('a leaf that still shows %s is read again', async (late) => {
  const read = vi.fn<() => Promise<string>>().mockResolvedValueOnce(late).mockResolvedValue('earlier');
  expect(await afterCancel(60)(read)).toBe('earlier');
});

test('a label that stays is waited for only once', async () => {
  const [baseline, read] = [afterCancel(0.05), vi.fn(() => Promise.resolve('cancelled'))];
  expect(await baseline(read)).toBe('cancelled');
  read.mockClear();
  expect(await baseline(read)).toBe('cancelled');
  expect(read).toHaveBeenCalledTimes(1);
});
