import { newCrl } from '../../harness/kit/certificates.js';
import { orRefusal, RpcError } from '../../harness/kit/grpc.js';
import {
  asSetUp,
  journey,
  orSkip,
  restingOn,
  Skip,
  skipping,
  type JourneyContext,
  type Requirement,
} from '../../harness/kit/journey.js';
import { judgeTable } from '../common/table.js';
import { ABANDONED, ABANDONED_PARTS } from './cases/upload-cases.js';
import { certz } from './requirements.js';
import { crlEntity, serverEntity } from './tools/entities.js';
import { requireGroundwork } from './tools/groundwork.js';
import { lackOfLiveness } from './tools/liveness.js';
import { RollbackTable, type Ending } from './tools/rollback-table.js';
import { judgeRollback, provokeError } from './tools/rollback.js';
import { Site } from './tools/site.js';
import { listProfiles, SslProfile } from './tools/ssl-profile.js';
import { allHold, visit } from './tools/visits.js';

const { rollbackOnCancel, rollbackOnDisconnect, rollbackOnHalfClose, rollbackOnError, rollbackKeepsProfile } =
  certz.rotate;

type Round = [Ending, Requirement];

const ROUNDS: Round[] = [
  ['cancel', rollbackOnCancel],
  ['disconnect', rollbackOnDisconnect],
  ['half-close', rollbackOnHalfClose],
  ['error', rollbackOnError],
];

const ROWS = ROUNDS.map(([, row]) => row);

export default journey(
  'Certz-X6',
  { title: 'Rollback', needs: ['certz'], requirements: [...ROWS, rollbackKeepsProfile] },
  async (context) => {
    const { check } = context;
    const other = await orSkip(SslProfile.add(context));
    await skipping(check, [rollbackKeepsProfile], () => judgeFirstRotation(context, other));
    await skipping(check, ROWS, async () => {
      const site = await Site.open(context);
      const isLive = !(await lackOfLiveness(site));
      const sound: Round[] = [];
      for (const round of ROUNDS) if (await abandonAnotherFamily(site, round, isLive)) sound.push(round);
      await skipping(
        check,
        sound.map(([, row]) => row),
        async () => {
          await site.requireMutualTls();
          if (isLive) await abandonFirstCrls(site, sound);
          await requireGroundwork(site);
          await walkTable(new RollbackTable(site, isLive), sound, other instanceof Skip ? undefined : other);
        },
      );
    });
  },
);

/** This much can be judged on a device that takes one root, enforces no CRL or admits anyone. */
async function abandonAnotherFamily(site: Site, [ending, row]: Round, isLive: boolean): Promise<boolean> {
  const { home, profile } = site;
  const next = await site.otherFamily();
  const upload = profile.stageRoots([next.root.der], [serverEntity(next.servers[0])]);
  const { rotation } = await asSetUp(certz.rotate.clientKey, 'a second upload', upload);
  // Otherwise the old state could be seen before the upload has even taken effect.
  if (isLive) await site.awaitServed(next.servers[0], next.clients[0]);
  if (ending !== 'error') await rotation.abandon(ending);
  else if (!(await provokeError(site, rotation))) return false;
  if (await judgeRollback(site, row, `after ${ending}`, home, next)) return true;
  await site.moveTo(home);
  return false;
}

/** A rollback may have to empty a slot. No upload does that, so nothing more can be tried on a profile where it fails. */
async function abandonFirstCrls(site: Site, rounds: readonly Round[]): Promise<void> {
  const { root, clients } = site.home;
  const client = { name: 'the client that it revokes', identity: clients[1] };
  for (const [ending, row] of rounds) {
    const rotation = await orRefusal(site.profile.stage([crlEntity([await newCrl(root, [client.identity])])]));
    // The groundwork charges a CRL that is rejected to its own row.
    if (rotation instanceof RpcError) return;
    const isEnforced = allHold(await visit(site, { visitors: [{ ...client, isWelcome: false }], hasCrls: true }));
    if (ending !== 'error') await rotation.abandon(ending);
    else await provokeError(site, rotation);
    const cells = await visit(site, { visitors: [{ ...client, isWelcome: true }], hasCrls: true });
    if (!judgeTable(site.check, row, `${ending} after a profile's first CRL`, cells))
      throw restingOn(row, 'an abandoned CRL stays in force');
    if (!isEnforced) return;
  }
}

async function walkTable(table: RollbackTable, rounds: readonly Round[], other: SslProfile | undefined): Promise<void> {
  await table.advance();
  for (const [index, [ending, row]] of rounds.entries()) {
    let isSound = true;
    for (const uploads of [...ABANDONED_PARTS.slice(index, index + 1), ABANDONED])
      isSound &&= await table.abandon(row, ending, uploads);
    isSound &&= await table.commitCertificateAlone(row, ending);
    if (isSound && ending === 'cancel') await table.endAfterErrands();
    await table.advance();
    if (isSound && ending === 'error' && (await table.offerFlawedUploads()) && other) await table.spoilFinalize(other);
  }
}

async function judgeFirstRotation({ dut, check }: JourneyContext, profile: SslProfile | Skip): Promise<void> {
  if (profile instanceof Skip) throw profile;
  const isListed = async (): Promise<boolean> => (await listProfiles(dut)).includes(profile.id);
  if (!(await dut.eventually(isListed, Boolean))) throw restingOn(certz.profile.add, 'an added profile is not listed');
  const { root, servers } = await profile.homeFamily();
  const upload = profile.stageRoots([root.der], [serverEntity(servers[0])]);
  // A half-close is answered only when the device is done with it, so there is no race with its rollback.
  await (await asSetUp(certz.rotate.clientKey, 'a first upload', upload)).rotation.abandon('half-close');
  const hasStayed = await isListed();
  check(rollbackKeepsProfile).holds(hasStayed, 'still listed', hasStayed ? 'still listed' : 'gone');
}
