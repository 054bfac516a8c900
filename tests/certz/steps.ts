// Steps that several certz journeys take.
import type { Certificate } from '../../harness/pki/x509.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { isAccepted } from '../../harness/journey/acceptance.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import { NEEDS_SLOW } from '../../harness/journey/options.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import type { TlsKeyKind } from '../../harness/pki/x509.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { SECOND } from '../../harness/support/time.js';
import { Deadline, inSeconds } from '../../harness/support/waiting.js';
import { echoOf, judgeEcho, judgeEchoIfReported, labelEchoes, leafName } from '../common/labels.js';
import { brokenEntity, serverEntity, type Entity } from './entities.js';
import { caSetOf, describeSet, familyOf, KEY_TYPES, type CaSet, type Family } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import type { Knock } from './spare-server.js';
import type { CertzRotation } from './ssl-profile.js';

const SCALE_LIMIT_MS = 120_000;

export const SMALL_SIZES = [1, 2, 10];

/** Making and loading 20,000 roots takes long, so that size needs --slow. */
export function largeSizes({ options, check }: JourneyContext): number[] {
  if (!options.slow) check(certz.trust.scale, '20000 roots').skip(NEEDS_SLOW);
  return options.slow ? [1000, 20_000] : [1000];
}

/** Moves the site to the 1-CA set of this key type, with certificate `server`. Resolves to the family if mutual TLS works. */
export async function judgeKeyType(site: Site, kind: TlsKeyKind, server: 0 | 1): Promise<Family | undefined> {
  const family = await familyOf(kind, '1');
  const check = site.check(certz.tls.keyTypes, kind);
  const certificate = family.servers[server];
  if (!(await isAccepted(check, site.profile.fill(certificate, [family.root.der])))) return undefined;
  const isServed = ({ served }: Knock): boolean => served?.equals(certificate.der) === true;
  const knock = await site.server.awaitKnock(
    { identity: family.clients[0] },
    (result) => result.isAdmitted && isServed(result),
  );
  // Another certificate is for the rows about rotation to judge.
  if (knock.served && !isServed(knock)) check.skip('the uploaded certificate is not the one served');
  else if (!(await site.trustCheck(certz.tls.keyTypes, kind)).holds(knock.isAdmitted, 'mutual TLS', knock.detail))
    return undefined;
  return family;
}

/** Finalizes the set with its certificate a, and judges `row` on whether its clients get in. */
export async function judgeSet(site: Site, set: CaSet, row: Requirement): Promise<boolean> {
  const check = site.check(row, describeSet(set));
  const withinMs = row === certz.trust.scale ? SCALE_LIMIT_MS : undefined;
  const deadline = new Deadline(SCALE_LIMIT_MS);
  try {
    if (!(await isAccepted(check, site.profile.fill(set.last.servers[0], set.roots, { withinMs })))) return false;
  } catch (error) {
    if (!withinMs || !(error instanceof ConnectionError) || !deadline.hasPassed) throw error;
    return check.holds(false, `an UploadResponse within ${inSeconds(withinMs)}`, 'none');
  }
  let isTrusted = true;
  for (const [which, family] of Object.entries({ last: set.last, first: set.first })) {
    const admission = await site.trustCheck(row, `${describeSet(set)}: a client of the ${which}`);
    isTrusted &&= await site.expectAdmitted(admission, family.clients[0]);
  }
  return isTrusted;
}

export function judgeAdmittedEverywhere(site: Site, set: CaSet): Promise<void> {
  return site.atEachDoor(async (door, server, call) => {
    const check = await site.trustCheck(certz.trust.clientAdmitted, `${describeSet(set)}: ${door}`);
    await site.expectAdmitted(check, set.last.clients[0], server, call);
  });
}

export function judgeServedEverywhere(site: Site, set: CaSet): Promise<void> {
  const { servers, clients } = set.last;
  return site.atEachDoor((door, server, call) =>
    site.expectServed(
      site.check(certz.rotate.allServices, `${describeSet(set)}: ${door}`),
      servers[0],
      clients[0],
      server,
      call,
    ),
  );
}

/** Certz-1.2 and Certz-2.2 have the same stimulus. */
export async function refuseUntrustedClients(context: JourneyContext): Promise<void> {
  const site = await Site.open(context, 'all');
  await site.requireMutualTls();
  for (const kind of KEY_TYPES) {
    const [set, stranger] = [await caSetOf(kind, 2), await familyOf(kind, '1')];
    const answer = await orRefusal(site.profile.fill(set.last.servers[0], set.roots));
    if (answer instanceof RpcError) {
      site.check(certz.trust.clientRefused, kind).skip(answer.message);
      continue;
    }
    const [control] = set.last.clients;
    await site.admits(control);
    await site.atEachDoor((door, server, call) =>
      site.expectRefused(
        site.check(certz.trust.clientRefused, `${kind}: ${door}`),
        stranger.clients[0],
        control,
        server,
        call,
      ),
    );
  }
}

/** The site has to serve `old` and trust only its root again, after an upload that brought in `abandoned`. */
export async function judgeRollback(
  site: Site,
  row: Requirement,
  subject: string,
  old: Family,
  abandoned?: Family,
): Promise<boolean> {
  const [client] = old.clients;
  return (
    (await site.expectServed(site.check(row, `${subject}: the certificate`), old.servers[0], client)) &&
    (await site.expectAdmitted(await site.trustCheck(row, `${subject}: an earlier client`), client)) &&
    (!abandoned ||
      !(await site.verifiesClients()) ||
      (await site.expectRefused(site.check(row, `${subject}: a client of the upload`), abandoned.clients[0], client)))
  );
}

/** Makes the device end the rotation with an error. Resolves to whether it did. */
export async function provokeError(site: Site, rotation: CertzRotation): Promise<boolean> {
  if (await rotation.offer(site.profile.uploadOf([brokenEntity()]))) return true;
  site.check(certz.rotate.rollbackOnError).skip('the device accepts unparsable PEM, so no error could be provoked');
  return false;
}

/** Certz-3.2 and Certz-5.2: the answer to the upload is only reported, but the old state has to return. */
export async function tryForeign(
  context: JourneyContext,
  row: Requirement,
  what: 'certificate' | 'bundle',
): Promise<void> {
  const { rollbackOnCancel, rollbackOnError } = certz.rotate;
  const site = await Site.open(context);
  for (const kind of KEY_TYPES) {
    const [old, foreign] = [await familyOf(kind, '1'), await familyOf(kind, '2')];
    for (const ending of [rollbackOnCancel, rollbackOnError]) {
      const unsupported = await orRefusal(site.profile.fill(old.servers[0], [old.root.der]));
      if (unsupported instanceof RpcError) {
        for (const skipped of [row, ending]) site.check(skipped, kind).skip(unsupported.message);
        continue;
      }
      await site.requireServing(old);
      const rotation = await orRefusal(
        what === 'certificate'
          ? site.profile.stage([serverEntity(foreign.servers[0])])
          : site.profile.stageRoots([foreign.root.der]).then((staged) => staged.rotation),
      );
      if (ending === rollbackOnCancel) site.check(row, kind).observe(answerText(rotation));
      const abandoned = what === 'bundle' ? foreign : undefined;
      if (rotation instanceof RpcError) {
        site.check(rollbackOnCancel, kind).skip('the upload was rejected, so there was nothing to cancel');
        await judgeRollback(site, rollbackOnError, kind, old, abandoned);
        break;
      }
      await (abandoned ? site.admits(foreign.clients[0]) : site.awaitServed(foreign.servers[0], old.clients[0]));
      if (ending === rollbackOnCancel) await rotation.abandon();
      else if (!(await provokeError(site, rotation))) continue;
      await judgeRollback(site, ending, kind, old, abandoned);
    }
  }
}

const LEAF_PREFIXES = { chain: 'certificate', bundle: 'ca-trust-bundle', crls: 'certificate-revocation-list-bundle' };

export const TELEMETRY_ROWS = [certz.telemetry.version, certz.telemetry.createdOn, certz.telemetry.leaves];

/** A wrong value fails its own row. A missing leaf only misses `leaves`. */
export async function judgeTelemetry(
  site: Site,
  server: Certificate,
  finalized: Partial<Record<keyof typeof LEAF_PREFIXES, Entity>>,
): Promise<void> {
  const { dut, check } = site;
  const { version, createdOn, leaves } = certz.telemetry;
  const { state } = site.server;
  for (const [slot, labels] of Object.entries(finalized)) {
    const echoes = await labelEchoes(dut, `${state}/${LEAF_PREFIXES[slot as keyof typeof LEAF_PREFIXES]}-`, labels);
    judgeEchoIfReported(check, version, echoes[0]);
    judgeEchoIfReported(check, createdOn, echoes[1]);
    for (const { reading } of echoes)
      check(leaves, leafName(reading.path)).equal(reading.value === undefined ? 'absent' : 'present', 'present');
  }
  judgeEcho(check, leaves, await echoOf(dut, `${state}/ssl-profile-id`, site.profile.id));
  // It came with YANG 0.7.0, which a device need not have.
  const expiry = await dut.gnmi.leaf(`${state}/certificate-expires-on`);
  if (expiry.value !== undefined)
    judgeEcho(check, leaves, await echoOf(dut, `${state}/certificate-expires-on`, `${server.notAfter * SECOND}`));
}
