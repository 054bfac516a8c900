import { status } from '@grpc/grpc-js';
import { newCrl } from '../../harness/kit/certificates.js';
import { answerText } from '../../harness/kit/grpc.js';
import {
  journey,
  orSkip,
  requireAccepted,
  restingOn,
  shown,
  Skip,
  skipping,
  type JourneyContext,
  type Requirement,
} from '../../harness/kit/journey.js';
import { ExistingEntity_EntityType as EntityType } from '../../proto/gen/gnsi/certz_pb.js';
import { awaitLeaf, newLabels } from '../common/labels.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { badCopies } from './cases/copy-cases.js';
import { certz } from './requirements.js';
import { rejectionCell } from './tools/answers.js';
import { judgeCopySteps, judgePolicyCopy } from './tools/copy-table.js';
import type { Slot } from './tools/editions.js';
import { crlEntity, existingEntity, serverEntity, type Entity } from './tools/entities.js';
import type { Family } from './tools/fixtures.js';
import { findHosting } from './tools/hosting.js';
import { Site } from './tools/site.js';
import { SslProfile } from './tools/ssl-profile.js';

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

    const site = await skipping(check, [copy, metadata], async () => {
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
      await skipping(check, [copy], () => judgeCopySteps(site));
      return site;
    });

    // Not on the server, since a device may take them.
    await judgeBadCopies(context, source, home);
    check(metadata, 'the same copy again, under a new version').observe(
      answerText(await destination.offer(chainOfSource())),
    );
    if (site) await skipping(check, [copy], () => judgePolicyCopy(site, source));
  },
);

async function judgeBadCopies(context: JourneyContext, source: SslProfile, home: Family): Promise<void> {
  const crls = crlEntity([await newCrl(home.root, [home.clients[1]])]);
  const good: [Slot, Entity][] = [
    ['certificate', serverEntity(home.servers[1])],
    ['bundle', await source.bundleOf([home.root.der])],
  ];
  if (!(await source.refusalOf([crls]))) good.push(['crls', crls]);
  const destination = await SslProfile.add(context);
  const cells = new Map<Requirement, TableCell[]>([
    [unknownSource, []],
    [invalid, []],
  ]);
  for (const { name, entities, code } of badCopies(source.id, good)) {
    // Versions that are new, whatever the device has made of the cases before.
    const answer = await destination.offer(...entities.map((entity) => ({ ...entity, ...newLabels() })));
    cells.get(code === status.NOT_FOUND ? unknownSource : invalid)?.push(rejectionCell(name, answer, code));
  }
  for (const [row, table] of cells) judgeTable(context.check, row, 'an upload with', table);
}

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
