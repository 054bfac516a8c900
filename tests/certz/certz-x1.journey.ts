import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { expectRejection, requireAccepted } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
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
    async function expectListing(row: Check, id: string, isDue: boolean): Promise<void> {
      const ids = await dut.eventually(
        () => listProfiles(dut),
        (listed) => listed.includes(id) === isDue,
      );
      row.holds(ids.includes(id) === isDue, `a list ${isDue ? 'with' : 'without'} ${id}`, `[${ids.join(', ')}]`);
    }
    await expectListing(check(defaultListed).on({ rpc: rpcName(getProfileList) }), DEFAULT_PROFILE_ID, true);

    const { id: sslProfileId } = await requireAccepted(check(add), SslProfile.add(context));
    await expectListing(check(add).on({ rpc: rpcName(addProfile) }), sslProfileId, true);
    expectRejection(check(addDuplicate), await orRefusal(dut.call(addProfile, { sslProfileId })));

    await requireAccepted(check(deletion), dut.call(deleteProfile, { sslProfileId }));
    await expectListing(check(deletion).on({ rpc: rpcName(deleteProfile) }), sslProfileId, false);
    expectRejection(
      check(deleteMissing),
      await orRefusal(dut.call(deleteProfile, { sslProfileId: unusedProfileId() })),
    );
  },
);
