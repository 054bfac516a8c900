import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection, isAccepted, skipping } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { DEFAULT_PROFILE_ID, listProfiles, SslProfile, unusedProfileId } from './ssl-profile.js';

const { defaultListed, add, addDuplicate, delete: deletion, deleteMissing } = certz.profile;
const { addProfile, deleteProfile, getProfileList } = Certz.method;

export default journey(
  'Certz-X1',
  {
    title: 'Profile management',
    needs: ['certz'],
    requirements: [defaultListed, add, addDuplicate, deletion, deleteMissing],
  },
  async (context) => {
    const { dut, check } = context;
    async function expectListing(row: Check, id: string, isDue: boolean): Promise<boolean> {
      const ids = await dut.eventually(
        () => listProfiles(dut),
        (listed) => listed.includes(id) === isDue,
      );
      return row.holds(ids.includes(id) === isDue, `a list ${isDue ? 'with' : 'without'} ${id}`, `[${ids.join(', ')}]`);
    }

    await skipping(check, [defaultListed], () =>
      expectListing(check(defaultListed).on({ rpc: rpcName(getProfileList) }), DEFAULT_PROFILE_ID, true),
    );
    await skipping(check, [add, addDuplicate, deletion], async () => {
      const { id: sslProfileId } = await SslProfile.add(context);
      const isListed = await skipping(check, [add, deletion], () =>
        expectListing(check(add).on({ rpc: rpcName(addProfile) }), sslProfileId, true),
      );
      if (isListed === false) throw restingOn(add, 'an added profile is not listed');
      expectRejection(check(addDuplicate), await orRefusal(dut.call(addProfile, { sslProfileId })));
      if ((await isAccepted(check(deletion), dut.call(deleteProfile, { sslProfileId }))) && isListed)
        await expectListing(check(deletion).on({ rpc: rpcName(deleteProfile) }), sslProfileId, false);
    });
    await skipping(check, [deleteMissing], async () => {
      const answer = await orRefusal(dut.call(deleteProfile, { sslProfileId: unusedProfileId() }));
      if (answer instanceof RpcError && !answer.hasControl)
        throw restingOn(deletion, 'no DeleteProfile has been seen to work');
      expectRejection(check(deleteMissing), answer);
    });
  },
);
