// The tables about rollback, binding and reboot tell editions apart by their effects. This shows once a run that plain
// rotations have those effects, so that a device on which they do not fails one row, and not each table.
import { asSetUp, orSkip, type Requirement, type Skip } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { withoutPkcs7 } from './dialect.js';
import { describeHolding, entitiesOf, lookFor, whole, type Edition, type Holding, type Slot } from './editions.js';
import type { Entity } from './entities.js';
import { commitCrls } from './revocation.js';
import type { Site } from './site.js';
import { unmetBy, type Cell } from './visits.js';

const { rotate, trust, crl } = certz;

interface Step {
  upload: Slot[];
  leadsTo: Holding;
  /** The row that is missed if the upload is rejected, or a cell is wrong. */
  row: Requirement;
  /** Takes its place where a client is admitted that had to be refused. */
  ifAdmitted?: Requirement;
}

const STEPS: Step[] = [
  {
    upload: ['certificate', 'bundle'],
    leadsTo: { certificate: 1, bundle: 1 },
    row: trust.pkcs7,
    ifAdmitted: trust.replaces,
  },
  {
    upload: ['certificate', 'bundle'],
    leadsTo: { certificate: 2, bundle: 2 },
    row: trust.pkcs7,
    ifAdmitted: trust.replaces,
  },
  { upload: ['certificate'], leadsTo: { certificate: 3, bundle: 2 }, row: rotate.partialUpload },
  { upload: ['bundle'], leadsTo: { certificate: 3, bundle: 3 }, row: rotate.partialUpload },
  { upload: ['crls'], leadsTo: whole(3), row: crl.revokedRefused },
  { upload: ['crls'], leadsTo: { ...whole(3), crls: 1 }, row: crl.replaces },
  { upload: ['certificate'], leadsTo: { certificate: 2, bundle: 3, crls: 1 }, row: crl.survivesRotation },
  { upload: ['bundle'], leadsTo: { certificate: 2, bundle: 3, crls: 1 }, row: crl.survivesRotation },
  { upload: ['certificate', 'bundle', 'crls'], leadsTo: whole(2), row: rotate.allEntities },
];

/** Why trust and revocation cannot be told by their effects, if they cannot. The site's profile may hold CRLs afterwards. */
function flawOfGroundwork(site: Site): Promise<Skip | undefined> {
  return site.dut.memory.once(flawOfGroundwork, () => orSkip(layGroundwork(site.on([site.server]))));
}

export async function requireGroundwork(site: Site): Promise<void> {
  const flaw = await flawOfGroundwork(site);
  if (flaw) throw flaw;
}

/** For rows that can be judged in part by the certificate alone. Resolves to the fullest holding of each edition that shows. */
export async function visibleHoldings(
  site: Site,
  rows: readonly Requirement[],
): Promise<(edition: Edition) => Holding> {
  const flaw = await flawOfGroundwork(site);
  if (!flaw) return whole;
  for (const row of rows) site.check(row, 'trust and revocation').skip(flaw);
  return (certificate) => ({ certificate });
}

async function layGroundwork(site: Site): Promise<undefined> {
  await site.requireMutualTls();
  const obstacle = withoutPkcs7(await site.profile.dialect());
  if (obstacle) throw obstacle;
  for (const step of STEPS) {
    const title = `after an upload of ${step.upload.join(' and ')}`;
    const entities = await entitiesOf(site, step.leadsTo, step.upload);
    await asSetUp(step.row, `an upload of ${step.upload.join(' and ')}`, commitCrls(site, entities));
    const cells = await lookFor(site, step.leadsTo);
    const flaw = unmetBy(cells, blameOf(step, cells), title);
    if (flaw) throw flaw;
  }
  return undefined;
}

function blameOf({ row, ifAdmitted = row, upload }: Step, cells: readonly Cell[]): Requirement {
  const wrong = cells.filter(({ held }) => !held);
  if (wrong.some(({ aspect }) => aspect === 'certificate') && row !== rotate.allEntities)
    return upload.length > 1 ? rotate.clientKey : rotate.partialUpload;
  return wrong.every(({ expected }) => expected === 'refused') ? ifAdmitted : row;
}

/** Finalizes all of a holding, for a journey to build on. Resolves to its entities. */
export async function settleOn(site: Site, holding: Holding): Promise<Entity[]> {
  const title = `an upload of ${describeHolding(holding)}`;
  const row = holding.crls ? rotate.allEntities : rotate.clientKey;
  const entities = await entitiesOf(site, holding);
  await asSetUp(row, title, site.profile.commit(entities));
  const cells = await lookFor(site, holding);
  const flaw = unmetBy(cells, row, `after ${title}`);
  if (flaw) throw flaw;
  return entities;
}
