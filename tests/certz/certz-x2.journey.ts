import type { Change } from '../../harness/kit/changes.js';
import { answerText, finalizeInTime, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import {
  asSetUp,
  expectRejection,
  journey,
  messageOf,
  missingConsent,
  NotApplicable,
  NotTried,
  orSkip,
  Skip,
  skipping,
  type JourneyContext,
} from '../../harness/kit/journey.js';
import { Certz, ExistingEntity_EntityType as EntityType } from '../../proto/gen/gnsi/certz_pb.js';
import { certz } from './requirements.js';
import { existingEntity } from './tools/entities.js';
import { dispensableEntity, guardLiveProfile } from './tools/live-profile.js';
import { describeCertificate } from './tools/server.js';
import { Site } from './tools/site.js';
import { DEFAULT_PROFILE_ID, listProfiles, SslProfile, type CertzRotation } from './tools/ssl-profile.js';

const { defaultImmutable, defaultUndeletable, deleteBound } = certz.profile;

export default journey(
  'Certz-X2',
  {
    title: 'Protected profiles',
    needs: ['certz'],
    allow: ['default-profile'],
    runs: 'last',
    requirements: [deleteBound, defaultImmutable, defaultUndeletable],
  },
  async (context) => {
    const { dut, check } = context;
    const ids = await orSkip(listProfiles(dut));
    if (ids instanceof Skip || !ids.includes(DEFAULT_PROFILE_ID)) {
      const why = ids instanceof Skip ? ids : new NotApplicable(`${DEFAULT_PROFILE_ID} is not listed`);
      for (const row of [defaultImmutable, defaultUndeletable]) check(row).skip(why);
    } else {
      await skipping(check, [defaultImmutable], () => judgeImmutable(context));
      await skipping(check, [defaultUndeletable], () => judgeUndeletable(context));
    }
    // Last, since it may take the management server's certificate away.
    await skipping(check, [deleteBound], () => reportDeleteBound(context));
  },
);

async function judgeImmutable(context: JourneyContext): Promise<void> {
  const { check, changes, options } = context;
  const control = await SslProfile.add(context);
  const upload = async (profile: SslProfile, force = false): Promise<CertzRotation> =>
    profile.stage([await dispensableEntity(context, control)], { force });
  // The control: another profile takes the same upload.
  await (await asSetUp(certz.rotate.partialUpload, 'one entity alone', upload(control))).abandon();

  await guardLiveProfile(context);
  for (const force of [false, true]) {
    const row = check(defaultImmutable, force ? 'with force_overwrite' : 'a plain upload');
    const rotation = await orRefusal(upload(new SslProfile(context, DEFAULT_PROFILE_ID), force));
    const limit = missingConsent(options, 'finalize-default-profile');
    if (rotation instanceof RpcError) expectRejection(row, rotation);
    else if (limit) {
      await rotation.abandon();
      return row.skip(`the upload was accepted, and may yet be refused at Finalize. That ${limit}`);
    } else {
      changes.admit('default-profile:finalized');
      const change: Change = { kind: 'default-profile', description: `${DEFAULT_PROFILE_ID} holds test material` };
      changes.anticipate(change);
      if (!expectRejection(row, await finalizeInTime(rotation))) return;
      changes.noteGone(change);
    }
  }
}

async function judgeUndeletable(context: JourneyContext): Promise<void> {
  const { dut, check, changes } = context;
  const remove = (sslProfileId: string): Promise<unknown> => dut.call(Certz.method.deleteProfile, { sslProfileId });
  // The control: another profile can be deleted.
  await asSetUp(certz.profile.delete, 'DeleteProfile on an added profile', remove((await SslProfile.add(context)).id));
  const witness = await SslProfile.add(context);
  const before = await orSkip(contentsOfDefault(witness));
  await guardLiveProfile(context);
  const change: Change = { kind: 'default-profile', description: `${DEFAULT_PROFILE_ID} is deleted` };
  changes.anticipate(change);
  expectRejection(check(defaultUndeletable), await orRefusal(remove(DEFAULT_PROFILE_ID)));
  const isListed = (await listProfiles(dut)).includes(DEFAULT_PROFILE_ID);
  const isKept =
    check(defaultUndeletable).holds(isListed, 'still listed', isListed ? 'still listed' : 'gone') &&
    (before instanceof Skip ||
      check(defaultUndeletable, 'what can be copied from it').equal(await contentsOfDefault(witness), before));
  if (isKept) changes.noteGone(change);
}

/** No RPC reads a profile, but an offer to copy from it shows what it has. */
async function contentsOfDefault(witness: SslProfile): Promise<string> {
  const contents: string[] = [];
  for (const type of [EntityType.CERTIFICATE_CHAIN, EntityType.TRUST_BUNDLE])
    if (!(await witness.offer(existingEntity(DEFAULT_PROFILE_ID, type)))) contents.push(EntityType[type]);
  return contents.join(', ') || 'nothing';
}

async function reportDeleteBound(context: JourneyContext): Promise<void> {
  const { profile, server, home } = await Site.open(context);
  if (profile.standing === 'in use') throw new NotTried('no added profile can be bound');
  const answer = await orRefusal(context.dut.call(Certz.method.deleteProfile, { sslProfileId: profile.id }));
  const presents = await server.knock({ identity: home.clients[0] }).then(
    ({ served }) => (served?.equals(home.servers[0].der) ? 'the same certificate' : describeCertificate(served)),
    (error: unknown) => `nothing (${messageOf(error)})`,
  );
  context.check(deleteBound).observe(`${answerText(answer)}; the server then presents ${presents}`);
}
