// Adds SSL profiles, but only while they can be deleted, and sees that the device keeps them apart from its own.
import {
  deleteSslProfile,
  listsProfile,
  profileChange,
  undeletableProfile,
  type Change,
  type Step,
} from '../../../harness/kit/changes.js';
import { TEST_NAMES, type Dut } from '../../../harness/kit/device.js';
import { answerText, isBusy, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import {
  asSetUp,
  CannotJudge,
  ConnectionError,
  NotTried,
  restingOn,
  Unmet,
  type JourneyContext,
} from '../../../harness/kit/journey.js';
import { Certz } from '../../../proto/gen/gnsi/certz_pb.js';
import { certz } from '../requirements.js';

/** Where only the device's own rollback can bring back the certificate with this digest. */
export function readBackOfManagement(kind: Change['kind'], certificate: string): Change {
  const undo: Step[] = [{ do: 'management-tls', restore: [], certificate }];
  return { kind, description: 'test certificates on the management server', undo };
}

/** Resolves to its id. It is deleted when the journey ends. */
export async function addScratchProfile(context: JourneyContext, id?: string): Promise<string> {
  const { dut } = context;
  await dut.services.require(Certz.method.deleteProfile);
  const obstacle = await dut.memory.once(rehearseDeletion, () => rehearseDeletion(context));
  if (obstacle) throw obstacle;
  const stuck = await undeletableProfile(dut);
  if (stuck) throw new NotTried(`no further SSL profile is added, since ${stuck} could not be deleted`);
  return (await add(context, id)).id;
}

/** A device may take an id that it does not know for its live profile, so none is rotated before it was seen. */
export async function requireExistence(dut: Dut, sslProfileId: string): Promise<void> {
  const isListed = await listsProfile(dut, sslProfileId);
  if (isListed) return;
  const again = await orRefusal(dut.call(Certz.method.addProfile, { sslProfileId }));
  if (again instanceof RpcError && again.isAboutAccess) throw again;
  if (again instanceof RpcError && !isBusy(again)) return;
  if (isListed === undefined) {
    // The first AddProfile may have been lost, and the second not.
    if ((await orRefusal(dut.call(Certz.method.addProfile, { sslProfileId }))) instanceof RpcError) return;
    throw restingOn(certz.profile.addDuplicate, 'nothing shows that an added profile exists, so none is rotated');
  }
  if (await dut.eventually(() => listsProfile(dut, sslProfileId), Boolean)) return;
  throw new Unmet(certz.profile.add, { subject: 'an added profile', expected: 'listed', actual: 'not listed' });
}

async function add(
  { dut, changes }: JourneyContext,
  id = TEST_NAMES.sslProfile.next(),
): Promise<{ id: string; change: Change }> {
  const change = profileChange(id);
  const adding = changes.make(change, () => dut.call(Certz.method.addProfile, { sslProfileId: id }));
  await asSetUp(certz.profile.add, 'AddProfile with an unused id', adding);
  return { id, change };
}

/** On a profile that is empty and unbound, so a failure is the device's, and leaves no key behind. */
async function rehearseDeletion(context: JourneyContext): Promise<Unmet | undefined> {
  const { id, change } = await add(context);
  try {
    await deleteSslProfile(context.dut, id);
  } catch (error) {
    const isRefusal = error instanceof RpcError;
    const isMoot = isRefusal ? error.isAboutAccess || isBusy(error) : error instanceof ConnectionError;
    if (isMoot || !(error instanceof CannotJudge) || !(await undeletableProfile(context.dut))) throw error;
    const actual = isRefusal ? answerText(error) : 'accepted, but the profile stays';
    return new Unmet(certz.profile.delete, { subject: 'DeleteProfile on an added profile', expected: 'gone', actual });
  }
  context.changes.noteGone(change);
  return undefined;
}
