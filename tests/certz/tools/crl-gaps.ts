// CRL bundles in which some trusted CA has no CRL. A device may reject those, refuse that CA's clients or stop serving,
// so only a spare server is exposed to them.
import { poll } from '../../../harness/kit/basics.js';
import { newCrl, type Identity } from '../../../harness/kit/certificates.js';
import { answerText, orRefusal } from '../../../harness/kit/grpc.js';
import { ConnectionError } from '../../../harness/kit/journey.js';
import { judgeTable } from '../../common/table.js';
import { certz } from '../requirements.js';
import type { CrlTable, IdOf } from './crl-table.js';
import { crlEntity, type Entity } from './entities.js';
import { caSetOf } from './fixtures.js';
import { orUnreachable } from './server.js';
import type { Site } from './site.js';
import { SCALE_LIMIT_MS } from './steps.js';
import { visit } from './visits.js';

const { revokedRefused, replaces } = certz.crl;

/** For a site on which the table's later CRLs are in force. */
export async function judgeGaps(site: Site, table: CrlTable, idOf: IdOf): Promise<void> {
  const check = site.check(replaces, "under a bundle that leaves out the last CA's CRL");
  const rejection = await orRefusal(site.profile.commit([crlEntity(await table.crls('later', 'last'), idOf)]));
  if (rejection) return check.doesNotApply(`it is ${answerText(rejection)}`);
  const clients = table.clients.filter(({ ca }) => ca === 'last').map(({ identity }) => identity);
  const isAlike = await awaitAdmissions(site, clients, (admissions) => new Set(admissions).size === 1);
  check.holds(
    isAlike,
    "that CA's clients fare alike",
    isAlike ? 'they do' : 'the CRL that was left out still tells them apart',
  );
  await judgeAmongMany(site, table, idOf, isAlike && (await admits(site, site.home.clients[0])));
}

/** A device may verify clients in another way once the bundle is large. */
async function judgeAmongMany(site: Site, table: CrlTable, idOf: IdOf, takesGaps: boolean): Promise<void> {
  const { home, profile, check } = site;
  const title = 'among 1000 roots';
  const { roots, middle = home } = await caSetOf(home.root.key.kind, 1000);
  const [control] = middle.clients;
  const crls = [...(await table.crls('earlier')), await newCrl(middle.root, [])];
  const bundle = await profile.bundleOf([...roots.slice(2, -1), ...table.roots]);
  const load = async (...entities: Entity[]): Promise<boolean> =>
    !(await orRefusal(profile.commit(entities, { withinMs: SCALE_LIMIT_MS })));
  const isServed = (): Promise<boolean> => awaitAdmissions(site, [control], (admissions) => admissions.every(Boolean));
  // A device that served despite a gap, and serves these roots without CRLs, has no reason left to refuse the control.
  const isJudged =
    (await load(bundle, crlEntity(crls, idOf))) &&
    ((await isServed()) ||
      (takesGaps && (await load(crlEntity([]))) && (await isServed()) && (await load(crlEntity(crls, idOf)))));
  if (!isJudged)
    return check(revokedRefused, title).doesNotApply('the device does not serve so many roots with CRLs for only some');
  const { visitors } = table.under('earlier', ({ revokedBy }) => revokedBy.includes('earlier'));
  judgeTable(site.check, revokedRefused, title, await visit(site, { visitors, control, hasCrls: true }));
}

/** A server that is down admits nobody. */
async function admits({ server }: Site, identity: Identity): Promise<boolean> {
  const knock = await orUnreachable(server.knock({ identity }));
  return !(knock instanceof ConnectionError) && knock.isAdmitted;
}

/** Resolves to whether the clients came to fare in the way that is accepted. */
function awaitAdmissions(
  site: Site,
  clients: readonly Identity[],
  isAccepted: (admissions: boolean[]) => boolean,
): Promise<boolean> {
  const { deadlines, signal } = site.dut;
  const attempt = async (): Promise<boolean> =>
    isAccepted(await Promise.all(clients.map((each) => admits(site, each))));
  return poll(attempt, Boolean, { what: 'a CRL to take effect', ms: deadlines.revocation, signal, firstPauseMs: 100 });
}
