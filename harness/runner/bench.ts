import { CLOCK_LEAF } from '../dut/clock.js';
import { Dut, type Device } from '../dut/dut.js';
import { identify, type DeviceIdentity } from '../dut/identity.js';
import { startRouter } from '../embedded/router-process.js';
import { profileOf } from '../platforms/index.js';
import { InstalledHostKeys } from '../safety/installed-host-keys.js';
import { Journal } from '../safety/journal.js';
import { lockDevice } from '../safety/lock.js';
import { stateFile } from '../safety/state-files.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import { Secrets } from '../support/secrets.js';
import { configOf, platformOf, secretsOf, type DutConfig } from '../testbed/dut-config.js';
import type { DutEntry } from '../testbed/schema.js';

/** A device that this run has to itself. */
export interface Bench extends Device {
  journal: Journal;
  identity?: DeviceIdentity;
  release(): Promise<void> | void;
}

/** Starts or locks the device. Sends it nothing. */
export async function claimBench(entry: DutEntry): Promise<Bench> {
  if (entry.embedded) {
    const router = await startRouter(entry.embedded);
    const config = configOf(router.dut, profileOf(platformOf(entry), router.dut.profile, entry.profile));
    return { ...deviceOf(config), journal: new Journal(), release: () => router.stop() };
  }
  const config = configOf(entry);
  const release = await lockDevice([config.grpc.gnmi, config.grpc.gnsi]);
  try {
    const journal = Journal.open(stateFile(config.grpc.gnmi, 'journal.json'));
    return { ...deviceOf(config, stateFile(config.ssh, 'host-keys')), journal, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** Claims the device and makes sure that it is clean and answers, so that a dead one costs one deadline and no more. */
export async function prepareBench(entry: DutEntry, interrupt: AbortSignal): Promise<Bench> {
  interrupt.throwIfAborted();
  const bench = await claimBench(entry);
  const dut = new Dut(bench);
  const abort = (): void => dut.close(interrupt.reason as Error);
  interrupt.addEventListener('abort', abort);
  try {
    const { path = '', changes } = bench.journal;
    if (changes.length > 0) {
      throw new CannotJudge(
        `an earlier run left changes on this device (journal: ${path}). Undo them with "gnsi-conformance restore TESTBED"`,
      );
    }
    await dut.gnmi.read(CLOCK_LEAF);
    return { ...bench, identity: await identify(dut) };
  } catch (error) {
    await bench.release();
    throw new CannotJudge(bench.secrets.mask(messageOf(error)));
  } finally {
    interrupt.removeEventListener('abort', abort);
    dut.close();
  }
}

function deviceOf(config: DutConfig, hostKeysPath?: string): Device {
  const secrets = new Secrets();
  for (const secret of secretsOf(config)) secrets.add(secret);
  return { config, secrets, hostKeys: new InstalledHostKeys(hostKeysPath) };
}
