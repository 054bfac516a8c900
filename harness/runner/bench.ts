import { JumpHost } from '../clients/ssh/jump-host.js';
import { admissionOf, requireAdmission } from '../dut/admission.js';
import { deviceOf } from '../dut/device.js';
import { Dut } from '../dut/dut.js';
import { identify, type DeviceIdentity } from '../dut/identity.js';
import { missingServices } from '../dut/services.js';
import { startRouter } from '../embedded/router-process.js';
import { isMark, Stay } from '../leftovers/stay.js';
import { isDisposable } from '../planning/consents.js';
import { profileOf } from '../platforms/built-in/index.js';
import type { Service } from '../platforms/schema.js';
import { Journal } from '../safety/journal.js';
import { lockDevice } from '../safety/lock.js';
import { findStateFile, removeHalfWritten } from '../safety/state-files.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import { configOf, platformOf } from '../testbed/dut-config.js';
import type { Claim, Held } from './claim.js';

/** A device that this run has to itself. */
export interface Bench extends Held {
  journal: Journal;
  identity?: DeviceIdentity;
  missing?: Service[];
  /** Absent for a device that the run has started, which no other run knows of. */
  stay?: Stay;
  /** Set once it has stopped answering, so that no later journey waits for it. */
  lostBecause?: string;
}

/** Starts or locks the device. Sends it nothing that changes it. */
export async function claimBench(claim: Claim): Promise<Bench> {
  return { ...(await startOrLock(claim)), observer: claim.observer };
}

async function startOrLock(claim: Claim): Promise<Bench> {
  const { entry } = claim;
  if (entry.container) {
    // testcontainers takes long to load.
    const { startContainer } = await import('./start-container.js');
    return { ...(await startContainer(claim)), journal: new Journal() };
  }
  if (!entry.embedded) return claimRemote(claim);
  const router = await (claim.start ?? startRouter)(entry.embedded);
  const profile = profileOf(entry.platform ?? platformOf(router.dut), router.dut.profile, entry.profile);
  return {
    ...deviceOf(configOf({ addressTranslation: false, ...router.dut }, profile)),
    journal: new Journal(),
    release: () => router.stop(),
  };
}

async function claimRemote({ entry, observer }: Claim): Promise<Bench> {
  const config = configOf(entry);
  const { grpc, ssh, jumpHost } = config;
  const hostKeysPath = await findStateFile(ssh, jumpHost, 'host-keys');
  const device = deviceOf(config, hostKeysPath);
  const unlock = await lockDevice([grpc.gnmi, grpc.gnsi], jumpHost);
  const direct = new Dut({ ...device, observer });
  const release = (): void => {
    direct.close();
    unlock();
  };
  try {
    const journalPath = await findStateFile(grpc.gnmi, jumpHost, 'journal.json');
    [hostKeysPath, journalPath].forEach(removeHalfWritten);
    const journal = Journal.open(journalPath);
    return { ...device, route: jumpHost && (await JumpHost.open(jumpHost, direct)), journal, release };
  } catch (error) {
    release();
    throw error;
  }
}

export function unfinishedJournal({ journal: { path = '', entries } }: Bench): string | undefined {
  if (entries.every(isMark)) return undefined;
  return `an earlier run left changes on this device (journal: ${path}). Undo them with "gnsi-conformance restore TESTBED"`;
}

/** Claims the device and makes sure that it is clean and answers, so that a dead one costs one deadline and no more. */
export async function prepareBench(
  claim: Claim & { interrupt: AbortSignal; despiteLeftovers?: boolean | undefined },
  needs: readonly Service[],
): Promise<Bench> {
  const { interrupt } = claim;
  interrupt.throwIfAborted();
  const bench = await claimBench(claim);
  const dut = new Dut(bench);
  const abort = (): void => dut.close(interrupt.reason as Error);
  interrupt.addEventListener('abort', abort);
  try {
    const unfinished = unfinishedJournal(bench);
    if (unfinished) throw new CannotJudge(unfinished);
    // A device need not have gRPC for these.
    const isNetconfOnly = needs.every((service) => service === 'netconf');
    if (!isNetconfOnly) await requireAdmission(dut);
    else if (dut.config.netconf) await dut.netconf.admin();
    // A user's journey that names no need may still use gRPC, so the device is read over it if it can be.
    const admission = needs.length === 0 ? await admissionOf(dut) : undefined;
    const identity = !isNetconfOnly || admission === 'admitted' ? await identify(dut) : undefined;
    const ready = { ...bench, identity, missing: await missingServices(dut, needs) };
    if (isDisposable(claim.entry)) return ready;

    const grpc = !isNetconfOnly || (admission ?? (await admissionOf(dut))) === 'admitted';
    const terms = {
      over: { grpc, netconf: needs.includes('netconf') },
      despiteLeftovers: claim.despiteLeftovers ?? false,
    };
    const stay = await Stay.check(dut, bench.journal, terms);
    return { ...ready, stay, release: (outcome) => (stay.close(), bench.release(outcome)) };
  } catch (error) {
    await bench.release('failed');
    throw new CannotJudge(bench.secrets.mask(messageOf(error)));
  } finally {
    interrupt.removeEventListener('abort', abort);
    dut.close();
  }
}
