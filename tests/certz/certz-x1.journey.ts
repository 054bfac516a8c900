import { randomBytes } from 'node:crypto';
import { TEST_NAMES } from '../../harness/kit/device.js';
import { orRefusal, RpcError, rpcName } from '../../harness/kit/grpc.js';
import { expectRejection, isAccepted, journey, restingOn, skipping, type Check } from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { POSITIONS } from './tools/answers.js';
import { addScratchProfile } from './tools/scratch-profiles.js';
import { DEFAULT_PROFILE_ID, listProfiles, unusedProfileId } from './tools/ssl-profile.js';

const { defaultListed, add, addDuplicate, delete: deletion, deleteMissing } = certz.profile;
const { addProfile, deleteProfile, getProfileList } = Certz.method;

/** None of them exists beside `id` and its two siblings. */
function nearMissesOf(id: string): Record<string, string> {
  return {
    'an unrelated id': unusedProfileId(),
    'the prefix that three ids share': id.slice(0, -1),
    'an id with a character added': `${id}0`,
    'an id in upper case': id.toUpperCase(),
  };
}

export default journey(
  'Certz-X1',
  {
    title: 'Profile management',
    needs: ['certz'],
    requirements: [defaultListed, add, addDuplicate, deletion, deleteMissing],
  },
  async (context) => {
    const { dut, check } = context;
    // They differ only in their last character.
    const stem = randomBytes(5).toString('hex').slice(1);
    const profiles = POSITIONS.map((position, index) => ({
      position,
      id: TEST_NAMES.sslProfile.next(`${stem}${index}`),
    }));
    const ids = profiles.map(({ id }) => id);

    /** Others may be adding and deleting profiles, so only `among` are looked at. */
    async function expectListing(row: Check, due: readonly string[], among = ids): Promise<boolean> {
      const textOf = (some: readonly string[]): string =>
        `[${some
          .filter((id) => among.includes(id))
          .sort()
          .join(', ')}]`;
      const listing = async (): Promise<string> => textOf(await listProfiles(dut));
      return row.equal(await dut.eventually(listing, (text) => text === textOf(due)), textOf(due));
    }
    const expectAll = (subject: string): Promise<boolean> =>
      expectListing(check(add, subject).on({ rpc: rpcName(addProfile) }), ids);

    await skipping(check, [defaultListed], () =>
      expectListing(
        check(defaultListed).on({ rpc: rpcName(getProfileList) }),
        [DEFAULT_PROFILE_ID],
        [DEFAULT_PROFILE_ID],
      ),
    );
    let areListed: boolean | undefined;
    await skipping(check, [add, addDuplicate, deletion], async () => {
      for (const id of ids) await addScratchProfile(context, id);
      areListed = await skipping(check, [add, deletion], () => expectAll('three profiles'));
      if (areListed === false) throw restingOn(add, 'an added profile is not listed');
      for (const { position, id: sslProfileId } of profiles) {
        const subject = `the ${position} of three`;
        expectRejection(check(addDuplicate, subject), await orRefusal(dut.call(addProfile, { sslProfileId })));
        const row = check(deletion, subject).on({ rpc: rpcName(deleteProfile) });
        if (!(await isAccepted(row, dut.call(deleteProfile, { sslProfileId }))) || !areListed) continue;
        areListed = await expectListing(
          row,
          ids.filter((id) => id !== sslProfileId),
        );
        if (!areListed) return;
        expectRejection(
          check(deleteMissing, `${subject}, again`),
          await orRefusal(dut.call(deleteProfile, { sslProfileId })),
        );
        const again = `${subject}, after its deletion`;
        areListed =
          (await isAccepted(check(add, again), dut.call(addProfile, { sslProfileId }))) && (await expectAll(again));
        if (!areListed) return;
      }
    });
    await skipping(check, [deleteMissing], async () => {
      for (const [subject, sslProfileId] of Object.entries(nearMissesOf(TEST_NAMES.sslProfile.next(`${stem}1`)))) {
        const answer = await orRefusal(dut.call(deleteProfile, { sslProfileId }));
        if (answer instanceof RpcError && !answer.hasControl)
          throw restingOn(deletion, 'no DeleteProfile has been seen to work');
        expectRejection(check(deleteMissing, subject), answer);
      }
      if (areListed) await expectListing(check(deleteMissing, 'the profiles that do exist'), ids);
    });
  },
);
