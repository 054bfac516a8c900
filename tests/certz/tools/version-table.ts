// Uploads under a version that is in use, or that only resembles one. Only the device's answers are needed.
import { status } from '@grpc/grpc-js';
import { newCrl } from '../../../harness/kit/certificates.js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { orSkip, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import { newLabels } from '../../common/labels.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { certz } from '../requirements.js';
import { placed, POSITIONS, rejectionCell } from './answers.js';
import { crlEntity, emptyAuthPolicy, serverEntity, type Entity } from './entities.js';
import type { Family } from './fixtures.js';
import { SslProfile } from './ssl-profile.js';

const { reuseRejected } = certz.version;

const RESEMBLANCES: Record<string, (version: string) => string> = {
  'without its last character': (version) => version.slice(0, -1),
  'with a character added': (version) => `${version}0`,
  'in upper case': (version) => version.toUpperCase(),
};

const renewed = (entity: Entity): Entity => ({ ...entity, ...newLabels() });
const inUse = (name: string, answer: unknown): TableCell => rejectionCell(name, answer, status.ALREADY_EXISTS);

/** Commits each type in a rotation of its own, so a version has to outlast the rotations of the others. */
export async function judgeVersionsInUse(context: JourneyContext, profile: SslProfile, home: Family): Promise<void> {
  const { chain, bundle } = await profile.setUp(home);
  const crls = crlEntity([await newCrl(home.root, [home.clients[1]])]);
  const takesCrls = !(await profile.refusalOf([crls]));
  const held = Object.entries({ certificate: chain, bundle, ...(takesCrls && { crls }) });
  const cells = await ofAnotherProfile(context, home);
  for (const [index, [type, entity]] of held.entries()) {
    const others = held.flatMap(([other, each]) => (other === type ? [] : renewed(each)));
    const position = POSITIONS[index] ?? 'last';
    cells.push(inUse(`the same ${type} again, ${position}`, await profile.offer(...placed(entity, position, others))));
  }
  const reused = { ...serverEntity(home.servers[1]), version: chain.version };
  cells.push(...(await afterForcedUpload(profile, renewed(bundle), reused)));
  if (!context.dut.missed.has(certz.rotate.rollbackOnCancel.id)) {
    await profile.offer(renewed(chain), renewed(bundle));
    cells.push(inUse('a certificate, after a cancelled rotation', await profile.offer(reused)));
  }
  // Such a version would not be known for the suite's, if a faulty device kept it on the profile in use.
  for (const [how, changed] of profile.standing === 'scratch' ? Object.entries(RESEMBLANCES) : []) {
    const answer = await profile.offer({ ...reused, version: changed(chain.version) }, renewed(bundle));
    const held = answer?.code !== status.ALREADY_EXISTS;
    cells.push({ name: `the version ${how}`, held, expected: 'not ALREADY_EXISTS', actual: answerText(answer) });
  }
  judgeTable(context.check, reuseRejected, 'under the version in use', cells);
}

/** The flag holds for one message. A device need not take a second. */
async function afterForcedUpload(profile: SslProfile, first: Entity, reused: Entity): Promise<TableCell[]> {
  const rotation = await orRefusal(profile.stage([first], { force: true }));
  if (rotation instanceof RpcError) return [];
  const answer = await rotation.offer(await profile.uploadOf([reused]));
  const cell = inUse('a certificate, on a stream whose first upload was forced', answer);
  return answer && !cell.held ? [] : [cell];
}

/** It is rotated after the first one, and on no server, so it can have an authentication policy. */
async function ofAnotherProfile(context: JourneyContext, home: Family): Promise<TableCell[]> {
  const profile = await orSkip(SslProfile.add(context));
  if (profile instanceof Skip) return [];
  const { chain } = await profile.setUp(home);
  const cells = [
    inUse(
      "a second profile's certificate",
      await profile.offer({ ...serverEntity(home.servers[1]), version: chain.version }),
    ),
  ];
  const policy = emptyAuthPolicy();
  if (!(await profile.refusalOf([policy]))) cells.push(inUse('an authentication policy', await profile.offer(policy)));
  return cells;
}
