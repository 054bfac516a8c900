// What `force_overwrite` does for the entities that only a client can tell, and on Finalize.
import { asSetUp, isAccepted } from '../../../harness/kit/journey.js';
import { judgeTable } from '../../common/table.js';
import { certz } from '../requirements.js';
import { entitiesOf, lookFor, whole, type Holding, type Slot } from './editions.js';
import { serverEntity } from './entities.js';
import { requireGroundwork, settleOn } from './groundwork.js';
import type { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

const { forceOverwrite, forceOnFinalize } = certz.version;

const SLOTS: Slot[] = ['certificate', 'bundle', 'crls'];
const FORCED: { slots: Slot[]; leadsTo: Holding }[] = [
  { slots: ['crls'], leadsTo: { ...whole(1), crls: 2 } },
  { slots: SLOTS, leadsTo: whole(3) },
];

export async function judgeForcedEntities(site: Site): Promise<void> {
  await requireGroundwork(site);
  const first = await settleOn(site, whole(1));
  for (const { slots, leadsTo } of FORCED) {
    const title = `${slots.join(', ')} under the version in use`;
    const versions = first
      .filter((_, index) => slots.some((slot) => slot === SLOTS[index]))
      .map(({ version }) => version);
    const entities = (await entitiesOf(site, leadsTo, slots)).map((entity, index) => ({
      ...entity,
      version: versions[index] ?? '',
    }));
    if (!(await isAccepted(site.check(forceOverwrite, title), site.profile.commit(entities, { force: true })))) return;
    if (!judgeTable(site.check, forceOverwrite, title, await lookFor(site, leadsTo))) return;
  }
}

/** For a site that serves the home family's certificate a. It serves that again afterwards. */
export async function judgeForcedFinalize(site: Site): Promise<void> {
  const { dut, profile, home } = site;
  const { method, finalize } = profile.rotationKind;
  const upload = await profile.uploadOf([serverEntity(home.servers[1]), await profile.bundleOf([home.root.der])]);
  const begun = dut.rotate({ method, finalize: { ...finalize, forceOverwrite: true } }, upload);
  const { rotation } = await asSetUp(certz.rotate.clientKey, 'a second upload', begun);
  const row = site.check(forceOnFinalize);
  if (await isAccepted(row, finalizeOrThrow(rotation))) {
    // A rollback may come late. By the time that another rotation is let in, it is over.
    await profile.offer(await profile.bundleOf([home.root.der]));
    await site.expectServed(row, home.servers[1], home.clients[0]);
  }
  await site.moveTo(home);
}
