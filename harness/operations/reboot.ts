import type { status } from '@grpc/grpc-js';
import { RebootMethod, System } from '../../proto/gen/gnoi/system_pb.js';
import type { GrpcConnection } from '../clients/grpc/connection.js';
import { NeverListening, RpcError } from '../clients/grpc/errors.js';
import { knock } from '../dut/admission.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { orSkip } from '../judging/acceptance.js';
import type { Changes } from '../safety/changes.js';
import { performStep } from '../safety/config-steps.js';
import { CannotJudge, ConnectionError, NotTried, Skip } from '../support/errors.js';
import { inSeconds } from '../support/time.js';
import { poll } from '../support/waiting.js';

export const BOOT_TIME_LEAF = '/system/state/boot-time';

const JITTER_NS = 3e9;

/** Resolves once the device answers again after a reboot. Only for journeys that need `reboot`. */
export async function reboot({ dut, changes }: { dut: Dut; changes: Changes }): Promise<void> {
  const known = dut.memory.keep<{ lack?: NotTried }>(reboot, () => ({}));
  requireGnoi(dut);
  if (known.lack) throw known.lack;
  changes.admit('reboot');
  const before = await bootTime(dut);
  const usualAnswer = (await knock(dut))?.code;

  const { saveConfig } = dut.profile;
  if (saveConfig.length > 0)
    changes.anticipate(
      { kind: 'saved-config', description: 'test settings in the saved configuration', undo: saveConfig },
      'last',
    );
  for (const step of saveConfig) await performStep(dut, step);
  const witness = dut.dial('gnsi');
  await statusOfCall(dut, witness, CALLS.gnmiCapabilities);
  known.lack = await requestReboot(dut);
  if (known.lack) throw known.lack;
  // To be turned away is what shows the reboot, and is no sign of a limit.
  const turnstiles = Object.values(dut.config.grpc).map((endpoint) => dut.restraint.turnstile('grpc', endpoint));
  for (const turnstile of turnstiles) turnstile.isSuspended = true;
  try {
    await awaitReturn(dut, witness, before, usualAnswer);
  } finally {
    for (const turnstile of turnstiles) turnstile.isSuspended = false;
  }
}

async function awaitReturn(
  dut: Dut,
  witness: GrpcConnection,
  before: string | undefined,
  usualAnswer: status | undefined,
): Promise<void> {
  const hasEnded = (): Promise<boolean> => Promise.resolve(!witness.isUsable);
  await poll(hasEnded, Boolean, {
    what: 'the device to go down',
    ms: before === undefined ? 0 : dut.deadlines.streamEnd,
    signal: dut.signal,
    longestPauseMs: 100,
  });

  let wasAway = false as boolean;
  const isBack = async (): Promise<boolean> => {
    // A proxy may keep a connection open that leads nowhere any more, so none from before is used again.
    dut.reconnect();
    try {
      // It has to be seen away, and by a new connection: an old one may have ended for being idle.
      if (before === undefined) return (await knock(dut))?.code === usualAnswer && wasAway;
      const after = await bootTime(dut);
      // Some devices derive the boot time from the uptime, so a small step counts only beside a lost connection.
      return (
        after !== undefined &&
        after !== before &&
        (wasAway || !witness.isUsable || Number(after) - Number(before) > JITTER_NS)
      );
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
      wasAway = true;
      return false;
    }
  };
  const patience = {
    what: 'the device to be back from its reboot',
    ms: dut.deadlines.reboot,
    signal: dut.signal,
    longestPauseMs: 5000,
  };
  if (await poll(isBack, Boolean, patience)) return;
  if (before === undefined && !wasAway)
    throw new NotTried(
      `the reboot could not be confirmed: the device was not seen to go down, and shows no ${BOOT_TIME_LEAF}`,
    );
  throw new CannotJudge(`timed out: the device was not back within ${inSeconds(patience.ms)} of the reboot`);
}

export function requireGnoi({ profile }: Dut): void {
  if (profile.lacks.includes('gnoi'))
    throw new NotTried('it needs gNOI Reboot, and the device is declared to lack gnoi (profile.lacks)');
}

async function bootTime({ gnmi }: Dut): Promise<string | undefined> {
  const reading = await orSkip(gnmi.leaf(BOOT_TIME_LEAF));
  return reading instanceof Skip ? undefined : reading.value;
}

/** Resolves to a skip if the device will not be rebooted this way. */
async function requestReboot(dut: Dut): Promise<NotTried | undefined> {
  try {
    await dut.call(System.method.reboot, { method: RebootMethod.COLD, message: 'gnsi-conformance' });
  } catch (error) {
    if (error instanceof RpcError || error instanceof NeverListening) return noReboot(error);
    // The device may go down before it has answered.
    if (!(error instanceof ConnectionError)) throw error;
  }
  return undefined;
}

export function noReboot(refusal: RpcError | NeverListening): NotTried {
  const how = refusal instanceof RpcError ? `, which ends with ${refusal.summary}` : ` (${refusal.message})`;
  return new NotTried(`it needs gNOI Reboot${how}`);
}
