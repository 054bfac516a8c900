// Walks the copies that have to work, and tells each by its effect.
import { deleteSslProfile } from '../../../harness/kit/changes.js';
import { answerText, orRefusal } from '../../../harness/kit/grpc.js';
import { asSetUp, NotApplicable, requireAccepted, restingOn, shown } from '../../../harness/kit/journey.js';
import { ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import { awaitLeaf } from '../../common/labels.js';
import { judgeTable } from '../../common/table.js';
import { COPY_STEPS, ENTITY_TYPES } from '../cases/copy-cases.js';
import { certz } from '../requirements.js';
import { entitiesOf, lookFor, type Holding } from './editions.js';
import { emptyAuthPolicy, existingEntity } from './entities.js';
import { settleOn, visibleHoldings } from './groundwork.js';
import type { Site } from './site.js';
import { SslProfile } from './ssl-profile.js';

const { copy } = certz.existing;

export async function judgeCopySteps(site: Site): Promise<void> {
  const { dut, check, profile } = site;
  const start = (await visibleHoldings(site, [copy]))(1);
  const visible = (holding: Holding): Holding => ({
    certificate: holding.certificate,
    bundle: start.bundle && holding.bundle,
    crls: start.crls && holding.crls,
  });
  await settleOn(site, start);
  const source = await SslProfile.add(site.context);
  for (const { name, source: change, copies = [], leadsTo } of COPY_STEPS) {
    if (change === 'deleted') await asSetUp(certz.profile.delete, name, deleteSslProfile(dut, source.id));
    else if (change)
      await asSetUp(
        certz.rotate.allEntities,
        'an upload to a source',
        source.commit(await entitiesOf(site, visible(change))),
      );
    const entities = copies.filter((slot) => start[slot]).map((slot) => existingEntity(source.id, ENTITY_TYPES[slot]));
    if (entities.length > 0) await requireAccepted(check(copy, name), profile.commit(entities));
    if (!judgeTable(site.check, copy, `after ${name}`, await lookFor(site, visible(leadsTo))))
      throw restingOn(copy, `it is wrong after ${name}`);
  }
}

/** No effect of a policy is known, so only its version tells. Nobody knows whom the server admits afterwards. */
export async function judgePolicyCopy({ dut, check, profile, server }: Site, source: SslProfile): Promise<void> {
  const original = emptyAuthPolicy();
  const rejection = await orRefusal(source.commit([original]));
  if (rejection) throw new NotApplicable(`an empty authentication policy is ${answerText(rejection)}`);
  const row = check(copy, 'an authentication policy');
  const copied = existingEntity(source.id, EntityType.AUTHENTICATION_POLICY);
  await requireAccepted(row, profile.commit([copied]));
  if (server.name === undefined || !(await dut.gnmi.isReadable())) return;

  const path = `${server.state}/authentication-policy-version`;
  const versions = [original.version, copied.version];
  const { value } = await awaitLeaf(dut, path, ...versions);
  if (versions.includes(value ?? '')) return void row.holds(true, 'its version is reported', shown(value));
  // The control: the leaf does show a policy that is uploaded.
  const direct = emptyAuthPolicy();
  if (!(await profile.refusalOf([direct])) && (await awaitLeaf(dut, path, direct.version)).value === direct.version)
    row.holds(false, versions.map(shown).join(' or '), shown(value));
}
