// Rotations of each shape that come to nothing, after which every entity has to be that of the latest commit.
import { status } from '@grpc/grpc-js';
import { answerText, finalizeInTime, RpcError, type Abandonment } from '../../../harness/kit/grpc.js';
import { asSetUp, type Requirement } from '../../../harness/kit/journey.js';
import { accountErrands, runErrands } from '../../common/meanwhile.js';
import { judgeTable } from '../../common/table.js';
import { REJECTION_CASES } from '../cases/rejection-cases.js';
import { describeUploads, IN_ONE_UPLOAD, type Upload } from '../cases/upload-cases.js';
import { certz } from '../requirements.js';
import { describeHolding, effectsOf, entitiesOf, lookFor, serverOf, whole, type Holding } from './editions.js';
import type { Entity } from './entities.js';
import { settleOn } from './groundwork.js';
import { profileErrands } from './profile-errands.js';
import { provokeError } from './rollback.js';
import type { Site } from './site.js';
import type { SslProfile } from './ssl-profile.js';
import { editionAfter, stageUploads } from './uploads.js';
import { allHold, unmetBy, visit } from './visits.js';

const { rollbackOnCancel, rollbackOnError, partialUpload, allEntities } = certz.rotate;

export type Ending = Abandonment | 'error';

export class RollbackTable {
  private holding: Holding = whole(1);
  private committed: Entity[] = [];

  constructor(
    private readonly site: Site,
    /** Whether an upload shows before Finalize. */
    private isLive: boolean,
  ) {}

  /** Commits the next edition of everything, so that a rollback to any earlier commit shows. */
  async advance(): Promise<void> {
    this.holding = whole(editionAfter(this.holding.bundle));
    this.committed = await settleOn(this.site, this.holding);
  }

  /** Resolves to false if the rollback is wrong. A device that takes one upload a stream gets everything in one. */
  async abandon(row: Requirement, ending: Ending, uploads: readonly Upload[]): Promise<boolean> {
    const { site } = this;
    const title = `${ending} after ${describeUploads(uploads)}`;
    const staged = await stageUploads(site, this.holding, uploads);
    if (staged instanceof RpcError) {
      site.check(row, title).doesNotApply(`it is ${answerText(staged)}`);
      // A wrong rollback from that rejection is for the table of errors to find.
      await this.advance();
      return uploads.length === 1 || this.abandon(row, ending, IN_ONE_UPLOAD);
    }
    await this.awaitEffect(staged.holding);
    if (ending !== 'error') await staged.rotation.abandon(ending);
    else if (!(await provokeError(site, staged.rotation))) return true;
    return this.judge(row, title);
  }

  /** Other things are done while the rotation is open, and then it is cancelled. Then the same, with Finalize. */
  async endAfterErrands(): Promise<void> {
    const { site } = this;
    for (const ending of ['cancel', 'Finalize']) {
      const errands = { ...(await profileErrands(site.context)), ...accountErrands(site.context) };
      const next = whole(editionAfter(this.holding.certificate));
      const upload = site.profile.stage(await entitiesOf(site, next));
      const rotation = await asSetUp(allEntities, `an upload of ${describeHolding(next)}`, upload);
      await this.awaitEffect(next);
      const title = `${ending} after an upload ${await runErrands(errands)}`;
      if (ending === 'cancel') {
        await rotation.abandon();
        if (!(await this.judge(rollbackOnCancel, title))) return;
      } else if ((await finalizeInTime(rotation)) === 'ok') {
        this.holding = next;
        const loss = unmetBy(await lookFor(site, next), allEntities, title);
        if (loss) site.check(rollbackOnCancel, title).skip(loss);
      }
    }
  }

  /** A device may put the old entities back in force, and still build the next rotation on the abandoned ones. */
  async commitCertificateAlone(row: Requirement, ending: Ending): Promise<boolean> {
    const { site } = this;
    this.holding = { ...this.holding, certificate: editionAfter(this.holding.certificate) };
    const entities = await entitiesOf(site, this.holding, ['certificate']);
    await asSetUp(partialUpload, 'an upload of a certificate alone', site.profile.commit(entities));
    return this.judge(row, `${ending}, and then a commit of a certificate alone`);
  }

  async offerFlawedUploads(): Promise<boolean> {
    const { site } = this;
    for (const { name, entities, isRisky } of REJECTION_CASES) {
      if (isRisky && site.server.kind !== 'spare') continue;
      const next = whole(editionAfter(this.holding.certificate));
      const [chain, bundle, crls] = (await entitiesOf(site, next)) as [Entity, Entity, Entity];
      const mismatched = { ...(await serverOf(site, next.certificate)), key: site.home.clients[0].key };
      const crlVersion = this.committed.at(-1)?.version ?? '';
      const title = `an upload with ${name}`;
      const rejection = await site.profile.offer(
        ...entities({ good: { chain, bundle, crls }, mismatched, crlVersion }),
      );
      if (rejection && rejection.code !== status.OK) {
        if (!(await this.judge(rollbackOnError, title))) return false;
        continue;
      }
      site.check(rollbackOnError, title).doesNotApply('the device does not reject it');
      await this.advance();
    }
    return true;
  }

  /** The only Finalize that a client can spoil is one that names another profile. */
  async spoilFinalize(other: SslProfile): Promise<void> {
    const { site } = this;
    const title = 'an error in answer to Finalize';
    const next = whole(editionAfter(this.holding.certificate));
    const upload = site.dut.rotate(other.rotationKind, await site.profile.uploadOf(await entitiesOf(site, next)));
    const { rotation } = await asSetUp(allEntities, `an upload of ${describeHolding(next)}`, upload);
    await this.awaitEffect(next);
    if ((await finalizeInTime(rotation)) instanceof RpcError) await this.judge(rollbackOnError, title);
    else site.check(rollbackOnError, title).doesNotApply('the device takes a Finalize that names another profile');
  }

  /** Otherwise the old state could be seen before the upload has even taken effect. */
  private async awaitEffect(staged: Holding): Promise<void> {
    if (!this.isLive) return;
    const { visitors, ...others } = await effectsOf(this.site, staged);
    const revoked = visitors.filter(({ aspect, isWelcome }) => aspect === 'crls' && !isWelcome);
    this.isLive = allHold(await visit(this.site, { ...others, visitors: revoked }));
  }

  private async judge(row: Requirement, title: string): Promise<boolean> {
    const cells = await lookFor(this.site, this.holding);
    return judgeTable(this.site.check, row, `${title}, with ${describeHolding(this.holding)} committed`, cells);
  }
}
