// The two ends of a run on a device that outlives it.
import { Dut } from '../dut/dut.js';
import type { LeftBehind } from '../safety/undoing.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import type { Bench } from './bench.js';

/** Marks the device as taken. If another run was quicker, it throws and leaves nothing. */
export async function arrive(bench: Bench): Promise<void> {
  try {
    await withHandle(bench, async (dut) => bench.stay?.begin(dut));
  } catch (error) {
    const leftBehind = (await depart(bench)).map(({ description }) => `. Left behind: ${description}`);
    throw new CannotJudge(bench.secrets.mask(messageOf(error)) + leftBehind.join(''));
  }
}

export async function depart(bench: Bench): Promise<LeftBehind[]> {
  const { stay, lostBecause } = bench;
  if (!stay) return [];
  return lostBecause ? stay.abandon(lostBecause) : withHandle(bench, (dut) => stay.end(dut));
}

async function withHandle<T>(bench: Bench, work: (dut: Dut) => Promise<T>): Promise<T> {
  const dut = new Dut(bench);
  return work(dut).finally(() => dut.close());
}
