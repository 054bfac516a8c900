// Steps that several certz journeys take.
import { Deadline, inSeconds } from '../../../harness/kit/basics.js';
import type { TlsKeyKind } from '../../../harness/kit/certificates.js';
import {
  asSetUp,
  ConnectionError,
  isAccepted,
  NEEDS_SLOW,
  NotApplicable,
  orSkip,
  Skip,
  skipping,
  Unmet,
  type JourneyContext,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { withoutPkcs7 } from './dialect.js';
import { judgeTearDown } from './doors.js';
import { caSetOf, describeSet, familyOf, KEY_TYPES, type CaSet, type Family } from './fixtures.js';
import type { Knock } from './server.js';
import { Site } from './site.js';

export const SCALE_LIMIT_MS = 120_000;

export const SMALL_SIZES = [1, 2, 10];

/** Making and loading 20,000 roots takes long, so that size needs --slow. */
export function largeSizes({ options, check }: JourneyContext): number[] {
  if (!options.slow) check(certz.trust.scale, '20000 roots').skip(NEEDS_SLOW);
  return options.slow ? [1000, 20_000] : [1000];
}

/** Moves the site to the 1-CA set of this key type, with certificate `server`. Throws a skip unless mutual TLS works. */
export async function judgeKeyType(site: Site, kind: TlsKeyKind, server: 0 | 1): Promise<Family> {
  const { keyTypes } = certz.tls;
  const family = await familyOf(kind, '1');
  const check = site.check(keyTypes, kind);
  const certificate = family.servers[server];
  const isServed = ({ served }: Knock): boolean => served?.equals(certificate.der) === true;
  if (await isAccepted(check, site.profile.fill(certificate, [family.root.der]))) {
    const knock = await site.server.awaitKnock(
      { identity: family.clients[0] },
      (result) => result.isAdmitted && isServed(result),
    );
    const works = knock.isAdmitted && isServed(knock);
    const actual = knock.served && !isServed(knock) ? 'another certificate is served' : knock.detail;
    if (works) (await site.trustCheck(keyTypes, kind))?.holds(true, 'mutual TLS', actual);
    if (works || check.holds(false, 'mutual TLS', actual)) return family;
  }
  throw withoutKeyType(kind);
}

/** No key type is compulsory, so the rows that are tried with each ask nothing about one that the device lacks. */
function withoutKeyType(kind: TlsKeyKind): NotApplicable {
  return new NotApplicable(`mutual TLS does not work with ${kind} (${certz.tls.keyTypes.id})`);
}

/** For a journey that does not judge the key type. Moves the site to the family, or else throws a skip. */
export async function requireKeyType(site: Site, family: Family): Promise<void> {
  const outcome = await orSkip(site.moveTo(family));
  const { kind } = family.root.key;
  if (outcome instanceof Skip) throw kind === site.home.root.key.kind ? outcome : withoutKeyType(kind);
}

/** Runs a part for each key type. If it is skipped, these rows are for that type. */
export async function withEachKeyType(
  { check }: Site,
  rows: readonly Requirement[],
  part: (kind: TlsKeyKind) => Promise<unknown>,
): Promise<void> {
  for (const kind of KEY_TYPES) await skipping(check, rows, () => part(kind));
}

/** Finalizes the set with its certificate a, and judges `row` on whether its clients get in. */
export async function judgeSet(site: Site, set: CaSet, row: Requirement): Promise<boolean> {
  const check = site.check(row, describeSet(set));
  const obstacle = withoutPkcs7(await site.profile.dialect());
  if (obstacle && row === certz.trust.pkcs7)
    return check.holds(false, obstacle.mismatch.expected, obstacle.mismatch.actual);
  if (obstacle) {
    check.skip(obstacle);
    return false;
  }
  const withinMs = row === certz.trust.scale ? SCALE_LIMIT_MS : undefined;
  const deadline = new Deadline(SCALE_LIMIT_MS);
  try {
    if (!(await isAccepted(check, site.profile.fill(set.last.servers[0], set.roots, { withinMs })))) return false;
  } catch (error) {
    if (!withinMs || !(error instanceof ConnectionError) || !deadline.hasPassed) throw error;
    return check.holds(false, `an UploadResponse within ${inSeconds(withinMs)}`, 'none');
  }
  let isTrusted = true;
  for (const [which, family] of Object.entries({ last: set.last, middle: set.middle, first: set.first }))
    if (family)
      isTrusted &&= await site.expectTrusted(row, `${describeSet(set)}: a client of the ${which}`, family.clients[0]);
  return isTrusted;
}

/** Like `judgeSet`, for a journey that only builds on a small set. One root can do without PKCS#7. */
export async function loadSet(site: Site, set: CaSet): Promise<void> {
  const { servers, clients } = set.last;
  const subject = `a bundle of ${describeSet(set)}`;
  await asSetUp(certz.trust.pkcs7, subject, site.profile.fill(servers[0], set.roots));
  if (set.size > 1 && !(await site.admits(clients[0])))
    throw new Unmet(certz.trust.pkcs7, {
      subject,
      expected: 'a client of the last is admitted',
      actual: 'it is refused',
    });
}

/** Certz-1.2 and Certz-2.2 have the same stimulus. */
export async function refuseUntrustedClients(context: JourneyContext): Promise<void> {
  const { clientRefused, connectionClosed } = certz.trust;
  const site = await Site.open(context, 'all');
  const openness = await site.openness();
  if (openness && !(openness instanceof Unmet)) throw openness;
  const size = withoutPkcs7(await site.profile.dialect()) ? 1 : 2;
  let isTornDown = true;
  await withEachKeyType(site, [clientRefused, connectionClosed], async (kind) => {
    const [set, { clients }] = [await caSetOf(kind, size), await familyOf(kind, 'stranger')];
    if (kind !== site.home.root.key.kind) await requireKeyType(site, await familyOf(kind, '1'));
    await loadSet(site, set);
    const [control] = set.last.clients;
    await site.admits(control);
    await site.atEachDoor((door, server, call) =>
      site.expectRefused(site.check(clientRefused, `${kind}: ${door}`), clients[0], control, server, call),
    );
    if (openness) site.check(connectionClosed, kind).skip(openness);
    else isTornDown &&= await judgeTearDown(site, kind, clients[0]);
  });
  context.check(clientRefused).otherwiseSkip('the server implements none of the RPCs that are tried');
}
