import { inSeconds } from '../../../harness/kit/basics.js';
import { rpcName } from '../../../harness/kit/grpc.js';
import { ConnectionError, type JourneyContext } from '../../../harness/kit/journey.js';
import { acctz } from '../requirements.js';
import { Collector, LEGACY_RPC } from './collector.js';
import { timeOn } from './record-clock.js';

/** The plans' times, as shares of the 180 s that ACCTZ-6.1 waits. */
export const PLAN_SECONDS = 180;

/** Keeps reading but sends nothing, in stretches with a new request between them, and reports whether the stream ends. */
export async function reportIdleCollector({ dut, check }: JourneyContext, ...stretches: number[]): Promise<void> {
  const since = (await timeOn(dut)) ?? 0n;
  const interest = { start: 0n, concerns: () => false };
  const collector = new Collector(dut, since, interest);
  const started = performance.now();
  for (const [index, seconds] of stretches.entries()) {
    if (index > 0 && collector.rpc === rpcName(LEGACY_RPC)) collector.requestAgain(since);
    else if (index > 0) new Collector(dut, since, interest);
    await collector
      .until(() => false, (dut.deadlines.idleCollector * seconds) / PLAN_SECONDS)
      .catch((error: unknown) => {
        if (!(error instanceof ConnectionError) || !collector.wasCutOff) throw error;
      });
    if (collector.fate) break;
  }
  check(acctz.subscribe.idleTimeout, collector.rpc).observe(
    `${collector.fate ?? 'still open'} after ${inSeconds(performance.now() - started)}`,
  );
}
