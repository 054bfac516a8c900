import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import {
  asSetUp,
  isAccepted,
  journey,
  NotTried,
  requireAccepted,
  restingOn,
  skipping,
} from '../../harness/kit/journey.js';
import { judgeTable } from '../common/table.js';
import { certz } from './requirements.js';
import { judgeGaps } from './tools/crl-gaps.js';
import { CrlTable, type IdOf } from './tools/crl-table.js';
import { judgeRefusedAtEachDoor } from './tools/doors.js';
import { CRL_IDS, crlEntity, serverEntity, type Entity } from './tools/entities.js';
import { lackOfLiveness } from './tools/liveness.js';
import { keepSession } from './tools/resumption.js';
import { blamesId } from './tools/revocation.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow, type CertzRotation } from './tools/ssl-profile.js';
import { unmetBy, visit } from './tools/visits.js';

const { revokedRefused, replaces, survivesRotation, id } = certz.crl;
const { resumedRefused } = certz.trust;

export default journey(
  'Certz-X4',
  {
    title: 'Revocation',
    needs: ['certz'],
    requirements: [revokedRefused, replaces, survivesRotation, resumedRefused, id],
  },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    await site.requireMutualTls();
    const { home, profile } = site;
    const notLive = await lackOfLiveness(site);
    const table = await CrlTable.of(site);
    await asSetUp(certz.trust.pkcs7, 'a bundle of three roots', profile.fill(home.servers[0], table.roots));
    const trustRow = table.cas.size > 1 ? certz.trust.pkcs7 : certz.trust.clientAdmitted;
    const distrust = unmetBy(await visit(site, table.under(undefined)), trustRow, 'before any CRL is loaded');
    if (distrust) throw distrust;
    const returning = table.clients.find(({ ca, revokedBy }) => ca === 'middle' && revokedBy.includes('earlier'));
    const resume = returning && (await keepSession(site, returning.identity));

    // A server that stores CRLs by their id has been seen to break on an empty one.
    const forms = Object.entries(CRL_IDS).filter(([form]) => form !== 'empty' || profile.standing === 'scratch');
    const { rotation, idOf } = await stageInSomeForm(site, await table.crls('earlier'), forms);
    const judge = async (when: string): Promise<boolean> =>
      judgeTable(site.check, revokedRefused, when, await visit(site, table.under('earlier')));
    if (notLive) check(revokedRefused, 'before Finalize').skip(notLive);
    else if (!(await judge('before Finalize'))) {
      // CRLs that a device gets wrong may shut out the suite too.
      await rotation.abandon();
      throw restingOn(revokedRefused, 'the first CRLs are not enforced as they are');
    }
    await requireAccepted(check(revokedRefused), finalizeOrThrow(rotation));

    await skipping(check, [replaces, survivesRotation, resumedRefused], async () => {
      if (!(await judge('after Finalize')))
        throw restingOn(revokedRefused, 'the first CRLs are not enforced as they are');
      if (returning) await judgeRefusedAtEachDoor(site, revokedRefused, returning.name, returning.identity);
      await resume?.('a client that has been revoked since');
      await skipping(check, [survivesRotation], () => judgeSurvival(site, table));
      await judgeReplacement(site, table, idOf);
    });

    // What is only reported comes last, so that it cannot upset what is judged.
    for (const [form, other] of forms)
      check(id, form).observe(answerText(await profile.offer(crlEntity(await table.crls('later'), other))));
  },
);

/** Takes forms off the list until one is accepted, and leaves that rotation open. */
async function stageInSomeForm(
  { profile, check }: Site,
  crls: readonly string[],
  forms: [string, IdOf][],
): Promise<{ rotation: CertzRotation; idOf: IdOf }> {
  let first: RpcError | undefined;
  for (let next = forms.shift(); next; next = forms.shift()) {
    const [form, idOf] = next;
    const answer = await orRefusal(profile.stage([crlEntity(crls, idOf)]));
    check(id, form).observe(answerText(answer));
    if (!(answer instanceof RpcError)) return { rotation: answer, idOf };
    first ??= answer;
  }
  if (first && blamesId(first.details)) throw new NotTried(`no form of id was taken: ${first.summary}`);
  check(revokedRefused).holds(false, 'the CRLs are accepted', answerText(first));
  throw restingOn(revokedRefused, 'no CRL is accepted');
}

async function judgeSurvival(site: Site, table: CrlTable): Promise<void> {
  const { home, profile } = site;
  const [a, b] = home.servers;
  const bundle = (): Promise<Entity> => profile.bundleOf(table.roots);
  const rotations = [
    ['a certificate and a bundle', b, [serverEntity(b), await bundle()]],
    ['a bundle alone', b, [await bundle()]],
    ['a certificate alone', a, [serverEntity(a)]],
  ] as const;
  const revoked = table.under('earlier', ({ revokedBy }) => revokedBy.includes('later'));
  // A server that has lost its bundle admits the revoked too.
  const stranger = { name: 'a stranger', identity: (await site.otherFamily('stranger')).clients[0], isWelcome: false };
  for (const [what, served, entities] of rotations) {
    await asSetUp(certz.rotate.partialUpload, `an upload of ${what}`, profile.commit(entities));
    const cells = await visit(site, { ...revoked, visitors: [stranger, ...revoked.visitors], served });
    const others = cells.filter(({ aspect }) => aspect !== 'crls');
    const flaw = unmetBy(others, certz.rotate.partialUpload, `after an upload of ${what}`);
    if (flaw) throw flaw;
    if (!judgeTable(site.check, survivesRotation, `after an upload of ${what}`, cells)) return;
  }
}

async function judgeReplacement(site: Site, table: CrlTable, idOf: IdOf): Promise<void> {
  const { home, profile, check } = site;
  // The rotations before may have harmed any entity.
  const earlier = crlEntity(await table.crls('earlier'), idOf);
  await asSetUp(certz.trust.pkcs7, 'a bundle of three roots', profile.fill(home.servers[0], table.roots));
  if (!(await isAccepted(check(replaces), profile.commit([earlier])))) return;
  if (!(await isAccepted(check(replaces), profile.commit([crlEntity(await table.crls('later'), idOf)])))) return;
  const later = table.under('later', ({ revokedBy }) => revokedBy.length > 0);
  if (!judgeTable(site.check, replaces, 'under a later bundle', await visit(site, later))) return;
  if (site.server.kind === 'spare' && table.cas.has('last')) await judgeGaps(site, table, idOf);
}
