import { status } from '@grpc/grpc-js';
import { newCrl } from '../../harness/kit/certificates.js';
import { profileChange } from '../../harness/kit/changes.js';
import { implementsGnsi } from '../../harness/kit/device.js';
import {
  answerText,
  endingText,
  finalizeInTime,
  orRefusal,
  rejectionOf,
  RpcError,
  type Ending,
} from '../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  journey,
  NotApplicable,
  NotTried,
  orSkip,
  requireConsent,
  Skip,
  skipping,
  type JourneyContext,
} from '../../harness/kit/journey.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { UNUSABLE_CASES } from './cases/unusable-cases.js';
import { certz } from './requirements.js';
import { placed, rejectionCell } from './tools/answers.js';
import { brokenEntity, crlEntity, serverEntity, type Entity } from './tools/entities.js';
import { rotatableProfile } from './tools/hosting.js';
import { dispensableEntity, guardLiveProfile } from './tools/live-profile.js';
import { SslProfile, unusedProfileId, type CertzRotation } from './tools/ssl-profile.js';

const { blankProfile, oneProfilePerStream, unusableRejected, badInput } = certz.rotate;

export default journey(
  'Certz-X9',
  {
    title: 'Bad requests',
    needs: ['certz'],
    requirements: [blankProfile, oneProfilePerStream, unusableRejected, badInput],
  },
  async (context) => {
    const { dut, check } = context;
    const profile = await rotatableProfile(context);
    const home = await profile.homeFamily();
    const [a, b] = home.servers;
    await profile.setUp(home);
    // This upload is also the control for the others.
    const stage = (): Promise<CertzRotation> =>
      asSetUp(certz.rotate.partialUpload, 'a certificate alone', profile.stage([serverEntity(a)]));

    await skipping(check, [oneProfilePerStream], async () => {
      if (!implementsGnsi(dut.profile, '1.7.0'))
        throw new NotApplicable('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');
      const other = await SslProfile.add(context);
      const rotation = await stage();
      const second = await orRefusal(rotation.send(await profile.uploadOf([serverEntity(b)])));
      if (second instanceof RpcError)
        throw new NotTried(`a second upload for the same profile is ${answerText(second)} too`);
      expectRejection(
        check(oneProfilePerStream),
        await rotation.offer(await other.uploadOf([serverEntity(a)])),
        status.INVALID_ARGUMENT,
      );
      // A device may read the id only from uploads.
      const { rotation: misaddressed } = await dut.rotate(
        other.rotationKind,
        await profile.uploadOf([serverEntity(a)]),
      );
      const ending = await finalizeInTime(misaddressed);
      expectRejection(check(oneProfilePerStream, 'in Finalize'), ending, status.INVALID_ARGUMENT);
    });

    await (await stage()).abandon();
    await skipping(check, [blankProfile], async () => {
      if (!implementsGnsi(dut.profile, '1.6.0'))
        throw new NotApplicable(
          'before gNSI v1.6.0 a blank id means the live management profile (profile.gnsiVersion)',
        );
      expectRejection(check(blankProfile), await offerUnder(context, '', profile), status.INVALID_ARGUMENT);
    });

    // A server that took one of these could answer nobody.
    if (profile.standing === 'scratch') {
      check(badInput, 'unparsable PEM').observe(answerText(await profile.offer(brokenEntity())));
      check(badInput, 'a key that does not fit').observe(
        answerText(await profile.offer(serverEntity({ ...a, key: b.key }))),
      );
    }
    if (await dut.services.has(Certz.method.deleteProfile)) {
      const answer = await orSkip(offerUnder(context, unusedProfileId(), profile));
      const row = check(badInput, 'an unknown profile');
      if (answer instanceof Skip) row.skip(answer);
      else row.observe(answerText(answer));
    }
    const finalizeFirst = (): Promise<Ending> => dut.openRotation(profile.rotationKind).finalize();
    check(badInput, 'Finalize first').observe(endingText(await dut.testTls.persist(finalizeFirst, dut)));
    await skipping(check, [unusableRejected], () => judgeUnusable(context, profile));
  },
);

async function judgeUnusable({ check }: JourneyContext, profile: SslProfile): Promise<void> {
  if (profile.standing !== 'scratch')
    throw new NotTried('no profile can be added, and the one in use gets no broken PEM');
  const home = await profile.homeFamily();
  const crl = await newCrl(home.root, [home.clients[1]]);
  const goodOnes = async (): Promise<[string, Entity][]> =>
    Object.entries({
      certificate: serverEntity(home.servers[0]),
      bundle: await profile.bundleOf([home.root.der]),
      crls: crlEntity([crl]),
    });
  // The control. Whether CRLs have to be taken is for Certz-X4 to judge.
  const takesCrls = !(await profile.refusalOf((await goodOnes()).map(([, entity]) => entity)));
  const cells: TableCell[] = [];
  for (const { name, replaces, position, entity } of UNUSABLE_CASES) {
    if (replaces === 'crls' && !takesCrls) continue;
    const others = (await goodOnes()).flatMap(([slot, good]) =>
      slot === replaces || (slot === 'crls' && !takesCrls) ? [] : good,
    );
    cells.push(
      rejectionCell(`${name}, ${position}`, await profile.refusalOf(placed(entity(home, crl), position, others))),
    );
  }
  judgeTable(check, unusableRejected, 'among good entities', cells);
}

/** Uploads and cancels under an id that no profile has, which a device may take for that of its management server. */
async function offerUnder(context: JourneyContext, id: string, control: SslProfile): Promise<RpcError | undefined> {
  requireConsent(context.options, 'default-profile');
  const upload = async (profile: SslProfile): Promise<CertzRotation> =>
    profile.stage([await dispensableEntity(context, control)]);
  await (await asSetUp(certz.rotate.partialUpload, 'one entity alone', upload(control))).abandon();
  await guardLiveProfile(context);
  if (id !== '') context.changes.anticipate(profileChange(id, `SSL profile ${id}, if the device made one`));
  return rejectionOf(upload(new SslProfile(context, id)));
}
