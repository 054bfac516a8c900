import { status } from '@grpc/grpc-js';
import { ExistingEntity_EntityType as EntityType } from '../../proto/gen/gnsi/certz_pb.js';
import { answerText } from '../../harness/clients/grpc/errors.js';
import { expectRejection, requireAccepted } from '../../harness/journey/acceptance.js';
import { shown } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { awaitLeaf } from '../common/labels.js';
import { existingEntity, serverEntity, type Entity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { SslProfile, unusedProfileId } from './ssl-profile.js';

const { copy, unknownSource, invalid, metadata } = certz.existing;

export default journey(
  'Certz-X5',
  { title: 'ExistingEntity', needs: ['certz'], requirements: [copy, unknownSource, invalid, metadata] },
  async (context) => {
    const { dut, check } = context;
    const home = await Site.homeFamily(context);
    const source = await SslProfile.add(context);
    const { chain } = await source.fill(home.servers[0], [home.root.der]);
    const destination = await SslProfile.add(context);
    const chainOfSource = (): Entity => existingEntity(source.id, EntityType.CERTIFICATE_CHAIN);
    const copied = chainOfSource();
    await requireAccepted(
      check(copy),
      destination.commit([copied, existingEntity(source.id, EntityType.TRUST_BUNDLE)]),
    );

    expectRejection(
      check(unknownSource),
      await destination.offer(existingEntity(unusedProfileId(), EntityType.CERTIFICATE_CHAIN)),
      status.NOT_FOUND,
    );
    expectRejection(
      check(invalid, 'a blank source'),
      await destination.offer(existingEntity('', EntityType.CERTIFICATE_CHAIN)),
      status.INVALID_ARGUMENT,
    );
    expectRejection(
      check(invalid, 'a type that the upload also supplies'),
      await destination.offer(chainOfSource(), serverEntity(home.servers[1])),
      status.INVALID_ARGUMENT,
    );
    check(metadata, 'the same copy again, under a new version').observe(
      answerText(await destination.offer(chainOfSource())),
    );

    const site = await Site.bind(context, destination);
    await site.expectServed(check(copy, 'the certificate'), home.servers[0], home.clients[0]);
    await site.expectAdmitted(await site.trustCheck(copy, "the source's client"), home.clients[0]);

    const origins = new Map([
      [chain.version, "the source's"],
      [copied.version, "the enclosing Entity's"],
    ]);
    const { value } = await awaitLeaf(dut, `${site.server.state}/certificate-version`, ...origins.keys());
    check(metadata, 'the version of the copy').observe(origins.get(value ?? '') ?? shown(value));
    const time = await dut.gnmi.leaf(`${site.server.state}/certificate-created-on`);
    const origin = [chain, copied].find(({ createdOn }) => time.value?.startsWith(`${createdOn}`));
    check(metadata, 'the time of the copy').observe(origins.get(origin?.version ?? '') ?? shown(time.value));
  },
);
