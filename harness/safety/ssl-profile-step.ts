import { status } from '@grpc/grpc-js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { poll } from '../support/waiting.js';
import { carryOut, type Undo } from './undo.js';

/** Resolves once the profile is seen to be gone. */
export function deleteSslProfile(dut: Dut, id: string): Promise<void> {
  return carryOut(dut, deletingSslProfile(dut, id));
}

export function deletingSslProfile(dut: Dut, id: string): Undo {
  const { deadlines, signal } = dut;
  async function attempt(): Promise<RpcError | undefined> {
    const refusal = await refusalToDelete(dut, id);
    return refusal && (await isThere(dut, id)) ? refusal : undefined;
  }
  return {
    // A device may leave added profiles out of its list.
    trust: 'after acting',
    async act() {
      deletions(dut).unproven.add(id);
      // A server that has just been removed, or a rotation that is ending, may hold on to the profile for a moment.
      const refusal = await poll(attempt, (answer) => answer === undefined, {
        what: `the deletion of ${id}`,
        ms: deadlines.settle / 4,
        signal,
      });
      if (refusal) throw refusal;
    },
    look: async () => ((await isThere(dut, id)) ? `${id} is still there` : undefined),
  };
}

/** A profile that this run has failed to delete, if there is one. */
export async function undeletableProfile(dut: Dut): Promise<string | undefined> {
  for (const id of deletions(dut).unproven) if (await isThere(dut, id)) return id;
  return undefined;
}

/** Undefined on a device that gives no list. */
export async function listsProfile(dut: Dut, id: string): Promise<boolean | undefined> {
  if (!(await dut.services.has(Certz.method.getProfileList))) return undefined;
  const answer = await orRefusal(dut.call(Certz.method.getProfileList, {}));
  return answer instanceof RpcError ? undefined : answer.sslProfileIds.includes(id);
}

function deletions({ memory }: Dut): { unproven: Set<string>; wasAnyAccepted: boolean } {
  return memory.keep(deletions, () => ({ unproven: new Set<string>(), wasAnyAccepted: false }));
}

/** Only for a profile that is to go, since without a list the question is another DeleteProfile. */
async function isThere(dut: Dut, id: string): Promise<boolean> {
  const exists = (await listsProfile(dut, id)) ?? !(await isAnsweredAsUnknown(dut, id));
  if (!exists) deletions(dut).unproven.delete(id);
  return exists;
}

async function isAnsweredAsUnknown(dut: Dut, id: string): Promise<boolean> {
  const refusal = await refusalToDelete(dut, id);
  if (
    refusal?.code === status.NOT_FOUND ||
    /not (found|exist)|no such|unknown (ssl )?profile/i.test(refusal?.details ?? '')
  )
    return true;
  if (refusal?.isAboutAccess) throw refusal;
  const neverAdded = TEST_NAMES.sslProfile.next();
  const control = await refusalToDelete(dut, neverAdded);
  // A device that refuses every deletion alike says nothing by that.
  if (refusal && !deletions(dut).wasAnyAccepted) return false;
  return control?.summary.replaceAll(neverAdded, id) === refusal?.summary;
}

async function refusalToDelete(dut: Dut, sslProfileId: string): Promise<RpcError | undefined> {
  const answer = await orRefusal(dut.call(Certz.method.deleteProfile, { sslProfileId }));
  if (answer instanceof RpcError) return answer;
  deletions(dut).wasAnyAccepted = true;
  return undefined;
}
