import { status } from '@grpc/grpc-js';
import { answerText } from '../../harness/clients/grpc/errors.js';
import { expectRejection, orSkip, requireAccepted, skipping } from '../../harness/journey/acceptance.js';
import { shown } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { Skip } from '../../harness/support/errors.js';
import { ExistingEntity_EntityType as EntityType } from '../../proto/gen/gnsi/certz_pb.js';
import { awaitLeaf } from '../common/labels.js';
import { existingEntity, serverEntity, type Entity } from './entities.js';
import { findHosting } from './hosting.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { SslProfile, unusedProfileId } from './ssl-profile.js';

const { copy, unknownSource, invalid, metadata } = certz.existing;

export default journey(
  'Certz-X5',
  { title: 'ExistingEntity', needs: ['certz'], requirements: [copy, unknownSource, invalid, metadata] },
  async (context) => {
    const { check } = context;
    const source = await SslProfile.add(context);
    const home = await source.homeFamily();
    const { chain } = await source.setUp(home);
    const hosting = await orSkip(findHosting(context));
    const destination = hosting instanceof Skip ? await SslProfile.add(context) : hosting.profile;

    const chainOfSource = (): Entity => existingEntity(source.id, EntityType.CERTIFICATE_CHAIN);
    const copied = chainOfSource();
    await requireAccepted(
      check(copy),
      destination.commit([copied, existingEntity(source.id, EntityType.TRUST_BUNDLE)]),
    );

    await skipping(check, [copy, metadata], async () => {
      if (hosting instanceof Skip) throw hosting;
      const site = await Site.on(context, hosting);
      if (!(await site.awaitServed(home.servers[0], home.clients[0])).served?.equals(home.servers[0].der)) {
        // The control: the same material is served when it is uploaded.
        await destination.setUp(home);
        await site.requireServing(home, certz.profile.bind);
        check(copy, 'the certificate').holds(
          false,
          "the source's is served",
          'another is, until it is uploaded directly',
        );
        throw restingOn(copy, 'the copy is not served');
      }
      await site.expectServed(check(copy, 'the certificate'), home.servers[0], home.clients[0]);
      await site.expectTrusted(copy, "the source's client", home.clients[0]);
      await skipping(check, [metadata], () => reportLabels(site, chain, copied));
    });

    const unknown = existingEntity(unusedProfileId(), EntityType.CERTIFICATE_CHAIN);
    expectRejection(check(unknownSource), await destination.offer(unknown), status.NOT_FOUND);
    const invalids = {
      'a blank source': [existingEntity('', EntityType.CERTIFICATE_CHAIN)],
      'a type that the upload also supplies': [chainOfSource(), serverEntity(home.servers[1])],
    };
    for (const [subject, entities] of Object.entries(invalids))
      expectRejection(check(invalid, subject), await destination.offer(...entities), status.INVALID_ARGUMENT);
    check(metadata, 'the same copy again, under a new version').observe(
      answerText(await destination.offer(chainOfSource())),
    );
  },
);

async function reportLabels({ dut, check, server }: Site, original: Entity, copied: Entity): Promise<void> {
  const origins = new Map([
    [original.version, "the source's"],
    [copied.version, "the enclosing Entity's"],
  ]);
  const { value } = await awaitLeaf(dut, `${server.state}/certificate-version`, ...origins.keys());
  check(metadata, 'the version of the copy').observe(origins.get(value ?? '') ?? shown(value));
  const time = await dut.gnmi.leaf(`${server.state}/certificate-created-on`);
  const origin = [original, copied].find(({ createdOn }) => time.value?.startsWith(`${createdOn}`));
  check(metadata, 'the time of the copy').observe(origins.get(origin?.version ?? '') ?? shown(time.value));
}
