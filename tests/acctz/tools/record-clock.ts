// The device's time as accounting needs it. Where the device shows no clock, its records tell the time.
import { SECOND, type Instant } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { statusOfCall } from '../../../harness/kit/grpc.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { Collector } from './collector.js';
import { stampOf } from './records.js';
import { sampleCall } from './sample-calls.js';

/** Like any reading of the device's clock, it may lag. Undefined if there is neither a clock nor a stamp. */
export async function timeOn(dut: Dut): Promise<Instant | undefined> {
  const reading = await dut.clock.tryNow();
  if (reading !== undefined) return reading;
  const lead = await dut.memory.once(leadOfStamps, () => leadOfStamps(dut));
  return lead === undefined ? undefined : (await dut.clock.estimate()) + lead;
}

/** How far the stamp of the last record is ahead of our clock, once the replay has stopped gaining on it. */
async function leadOfStamps(dut: Dut): Promise<bigint | undefined> {
  let lead: bigint | undefined;
  function note(record: RecordResponse): boolean {
    if (stampOf(record) > 0n) lead = stampOf(record) - (BigInt(Date.now()) * SECOND) / 1000n;
    return false;
  }
  const collector = new Collector(dut, 0n, { start: 0n, concerns: note });
  // So that the last record is a fresh one.
  const call = await sampleCall(dut);
  if (call) await statusOfCall(dut, dut.connection(call.service), call);
  let earlier: bigint | undefined;
  const hasGained = (): boolean => lead !== undefined && (earlier === undefined || lead > earlier + SECOND);
  while (await collector.until(hasGained, dut.deadlines.replay)) earlier = lead;
  collector.close();
  return lead;
}
