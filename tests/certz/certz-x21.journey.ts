import { X509Certificate } from 'node:crypto';
import { isTestCertificate } from '../../harness/kit/certificates.js';
import { implementsGnsi } from '../../harness/kit/device.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import {
  journey,
  NotApplicable,
  NotTried,
  restingOn,
  skipping,
  type JourneyContext,
} from '../../harness/kit/journey.js';
import { ExistingEntity_EntityType as EntityType } from '../../proto/gen/gnsi/certz_pb.js';
import { judgeTable } from '../common/table.js';
import { certz } from './requirements.js';
import { rejectionCell } from './tools/answers.js';
import { chainOf, existingEntity, nodeOf, X509_PEM, type Entity } from './tools/entities.js';
import { lackOfLiveness } from './tools/liveness.js';
import { IDEVID, ONBOARD_SOURCES, type OnboardSource } from './tools/onboard-sources.js';
import { describeCertificate } from './tools/server.js';
import { Site } from './tools/site.js';
import { DEFAULT_PROFILE_ID, finalizeOrThrow, listProfiles, SslProfile } from './tools/ssl-profile.js';

const { served, idevidLeafOnly } = certz.onboard;
const { defaultIdevid } = certz.profile;
const NO_IDEVID = 'the device does not take CERT_SOURCE_IDEVID';

export default journey(
  'Certz-X21',
  { title: "The device's own certificates", needs: ['certz'], requirements: [served, defaultIdevid, idevidLeafOnly] },
  async (context) => {
    const { check } = context;
    const unbound = await SslProfile.add(context);
    await unbound.setUp(await unbound.homeFamily());
    const taken: OnboardSource[] = [];
    for (const source of ONBOARD_SOURCES) if (!(await unbound.refusalOf([chainOf(source.node)]))) taken.push(source);
    if (taken.length === 0) throw new NotApplicable('the device takes no cert_source');

    await skipping(check, [idevidLeafOnly], () => judgeLeafOnly(context, unbound, taken));
    await skipping(check, [served, defaultIdevid], async () => {
      const site = await Site.open(context);
      if (site.profile.standing === 'in use')
        throw new NotTried('the profile in use gets no certificate that the suite does not know');
      let idevid: X509Certificate | undefined;
      for (const source of taken) {
        const certificate = await servedUnder(site, chainOf(source.node));
        const fits = certificate instanceof X509Certificate && source.fits(certificate, idevid);
        const actual = certificate instanceof X509Certificate ? describeCertificate(certificate.raw) : certificate;
        check(served, source.name).holds(fits, source.expected, actual);
        if (fits && source === IDEVID) idevid = certificate;
      }
      if (!taken.includes(IDEVID)) check(defaultIdevid).doesNotApply(NO_IDEVID);
      else await skipping(check, [defaultIdevid], () => judgeDefault(site, idevid));
    });
  },
);

async function judgeLeafOnly(
  { dut, check }: JourneyContext,
  profile: SslProfile,
  taken: OnboardSource[],
): Promise<void> {
  if (!taken.includes(IDEVID)) throw new NotApplicable(NO_IDEVID);
  if (!implementsGnsi(dut.profile, '1.9.1'))
    throw new NotApplicable('the rule came with gNSI v1.9.1 (profile.gnsiVersion)');
  const {
    root,
    servers: [own],
  } = await profile.homeFamily();
  const leaf = nodeOf(own.pem, { case: 'rawPrivateKey', value: Buffer.from(own.key.pem) });
  const chains = {
    'as a parent': chainOf(leaf, { ...X509_PEM, certificateType: IDEVID.node.certificateType }),
    'with a parent': chainOf(IDEVID.node, nodeOf(root.pem)),
  };
  const cells = [];
  for (const [name, chain] of Object.entries(chains)) cells.push(rejectionCell(name, await profile.refusalOf([chain])));
  judgeTable(check, idevidLeafOnly, 'the IDevID', cells);
}

async function judgeDefault(site: Site, idevid: X509Certificate | undefined): Promise<void> {
  if (!idevid) throw restingOn(served, 'the IDevID is not served');
  if (!(await listProfiles(site.dut)).includes(DEFAULT_PROFILE_ID))
    throw new NotApplicable(`${DEFAULT_PROFILE_ID} is not listed`);
  const copy = await servedUnder(site, existingEntity(DEFAULT_PROFILE_ID, EntityType.CERTIFICATE_CHAIN));
  if (typeof copy === 'string') throw restingOn(certz.existing.copy, `for a copy of the default certificate, ${copy}`);
  site
    .check(defaultIdevid)
    .holds(
      copy.publicKey.equals(idevid.publicKey),
      `the key of ${describeCertificate(idevid.raw)}`,
      describeCertificate(copy.raw),
    );
}

/**
 * What a handshake shows under this entity, or else what happened in its place. No login is sent. The suite cannot get
 * through such a certificate, so on the management server it is never finalized.
 */
async function servedUnder(site: Site, entity: Entity): Promise<X509Certificate | string> {
  const { server, home, profile } = site;
  const isSpare = server.kind === 'spare';
  const obstacle = !isSpare && (await lackOfLiveness(site));
  if (obstacle) throw obstacle;
  const rotation = await orRefusal(profile.stage([entity]));
  if (rotation instanceof RpcError) return `the upload is ${answerText(rotation)}`;
  const rejection = isSpare && (await orRefusal(finalizeOrThrow(rotation)));
  if (rejection) return `Finalize is ${answerText(rejection)}`;
  const isOnboard = (der: Buffer | undefined): boolean => der !== undefined && !isTestCertificate(der);
  const knock = await server.awaitKnock({ identity: home.clients[0], logsIn: false }, (each) => isOnboard(each.served));
  if (!isSpare) await rotation.abandon();
  await site.moveTo(home);
  if (!knock.served) return knock.detail;
  return isOnboard(knock.served) ? new X509Certificate(knock.served) : 'the earlier certificate is served';
}
