import { outwaitBan } from '../dut/bans.js';
import { Dut } from '../dut/dut.js';
import { declaredChanges } from '../journey/declared-changes.js';
import type { Journey } from '../journey/journey.js';
import { reasonToSkip } from '../journey/skipping.js';
import type { RunOptions } from '../judging/options.js';
import { Accounts } from '../operations/accounts.js';
import { isMiss, journeyVerdict, type JourneyResult } from '../results/model.js';
import { Changes } from '../safety/changes.js';
import { Permit } from '../safety/permit.js';
import { CannotJudge, messageOf, Skip } from '../support/errors.js';
import { inSeconds } from '../support/time.js';
import type { Bench } from './bench.js';
import { Checklist, type EarlyEnd } from './checklist.js';
import { inDoubt, silenceOf } from './liveness.js';
import { unjudged } from './unjudged.js';

/** Runs one journey on one device and undoes its changes, however it ends. */
export async function executeJourney(
  journey: Journey,
  bench: Bench,
  options: RunOptions,
  interrupt: AbortSignal,
): Promise<JourneyResult> {
  const skip = reasonToSkip(journey, { declared: bench.config.profile.lacks, found: bench.missing ?? [] }, options);
  if (skip) return unjudged(journey, options, skip);
  if (bench.lostBecause) return unjudged(journey, options, new CannotJudge(bench.lostBecause));

  const permit = new Permit(await declaredChanges(journey, bench.config), options);
  const started = performance.now();
  const startedAt = new Date().toISOString();
  const dut = new Dut(bench);
  const changes = new Changes(bench.journal, permit);
  const checklist = new Checklist(journey.requirements, options, dut, bench.missed);
  const steps = (): Promise<void> =>
    journey.steps({ dut, changes, options, accounts: new Accounts(dut, changes), check: checklist.check });
  const end = await untilDoneOrStopped(steps, interrupt, dut.deadlines.journey).then(() => undefined, earlyEnd);
  const mask = (text: string): string => bench.secrets.mask(text);
  const judged = checklist.results(end, mask);
  const wentWrong = judged
    .flatMap(({ findings }) => findings)
    .some((finding) => isMiss(finding) || finding.verdict === 'error');
  const exchange = wentWrong ? dut.exchange.render(mask) : undefined;

  await changes.close();
  dut.close();
  // The journey's own handle is closed, and with it any rotation that it left open.
  const cleaner = new Dut(bench);
  // Test certificates on the management server turn the suite away too, and their undo must not wait.
  if ((wentWrong || end) && !dut.testTls.isOnManagement) await outwaitBan(cleaner);
  const leftBehind = await changes.undo(cleaner);
  // Where this fails, the device is found to be lost below, or by the next journey.
  if (journey.allow?.includes('reboot')) await bench.stay?.outliveReboot(cleaner).catch(() => undefined);
  const isSuspect = (wentWrong || leftBehind.some(({ error }) => error)) && !interrupt.aborted;
  const silence = isSuspect && (await silenceOf(cleaner, bench.identity ? 'gnmi' : 'netconf'));
  cleaner.close();
  const lost = silence ? mask(`the device stopped answering during ${journey.id}: ${silence}`) : undefined;
  bench.lostBecause = lost;

  const checks = lost ? judged.map((check) => inDoubt(check, lost, dut.exchange.lastAnswerAtMs)) : judged;
  const result = { id: journey.id, title: journey.title, checks, leftBehind, reason: end && mask(end.message) };
  return {
    ...result,
    verdict: journeyVerdict(result),
    startedAt,
    exchange,
    durationMs: Math.round(performance.now() - started),
    coverage: dut.coverage.result(),
    changeKinds: [...permit.used],
  };
}

async function untilDoneOrStopped(steps: () => Promise<void>, interrupt: AbortSignal, limitMs: number): Promise<void> {
  interrupt.throwIfAborted();
  const done = new AbortController();
  const stopped = new Promise<never>((_resolve, reject) => {
    const timer = setTimeout(
      () => reject(new CannotJudge(`timed out: the journey took more than ${inSeconds(limitMs)}`)),
      limitMs,
    );
    done.signal.addEventListener('abort', () => clearTimeout(timer));
    interrupt.addEventListener('abort', () => reject(interrupt.reason as Error), { signal: done.signal });
  });
  try {
    await Promise.race([steps(), stopped]);
  } finally {
    done.abort();
  }
}

function earlyEnd(error: unknown): EarlyEnd {
  if (error instanceof Skip || error instanceof CannotJudge) return error;
  return new CannotJudge(`a fault in the journey's code: ${messageOf(error)}`);
}
