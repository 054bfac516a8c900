import { RebootMethod, System } from '../../proto/gen/gnoi/system_pb.js';
import { RpcError } from '../clients/grpc/errors.js';
import type { Changes } from '../safety/changes.js';
import { performStep } from '../safety/steps.js';
import { CannotJudge, ConnectionError, NotTried } from '../support/errors.js';
import { inSeconds, poll } from '../support/waiting.js';
import type { Dut } from './dut.js';

export const BOOT_TIME_LEAF = '/system/state/boot-time';

/** Resolves once the device answers gNMI again, with another boot time. Only for journeys that need `reboot`. */
export async function reboot({ dut, changes }: { dut: Dut; changes: Changes }): Promise<void> {
  const bootTime = async (): Promise<string | undefined> => (await dut.gnmi.leaf(BOOT_TIME_LEAF)).value;
  const before = await bootTime();
  if (before === undefined)
    throw new NotTried(`the device does not serve ${BOOT_TIME_LEAF}, so a reboot could not be confirmed`);

  const { saveConfig } = dut.profile;
  if (saveConfig.length > 0)
    changes.anticipate({ description: 'test settings in the saved configuration', undo: saveConfig }, 'last');
  for (const step of saveConfig) await performStep(dut, step);
  const connection = dut.connection('gnmi');

  // The device may go down before it has answered.
  await dut
    .call(System.method.reboot, { method: RebootMethod.COLD, message: 'gnsi-conformance' })
    .catch((error: unknown) => {
      if (!(error instanceof ConnectionError)) throw error;
    });

  const isBack = async (): Promise<boolean> => {
    try {
      // Some devices derive the boot time from the uptime, so it jitters. A reboot also ends the connection.
      return ![before, undefined].includes(await bootTime()) && dut.connection('gnmi') !== connection;
    } catch (error) {
      if (!(error instanceof ConnectionError || error instanceof RpcError)) throw error;
      return false;
    }
  };
  const patience = { ms: dut.deadlines.reboot, signal: dut.signal, longestPauseMs: 5000 };
  if (!(await poll(isBack, Boolean, patience)))
    throw new CannotJudge(`timed out: the device was not back within ${inSeconds(patience.ms)} of the reboot`);
}
