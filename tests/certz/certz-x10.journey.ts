import { listsProfile } from '../../harness/kit/changes.js';
import { reboot } from '../../harness/kit/device.js';
import { orRefusal } from '../../harness/kit/grpc.js';
import { asSetUp, journey, NotApplicable, orSkip, restingOn, Skip, skipping } from '../../harness/kit/journey.js';
import { serverPath } from '../common/grpc-servers.js';
import { awaitLeaf, echoOf, judgeEcho } from '../common/labels.js';
import { NOT_REPORTED } from '../common/leaves.js';
import { judgeTable } from '../common/table.js';
import { certz } from './requirements.js';
import { newChain, VERIFIES, verifyChain, type Chain } from './tools/chains.js';
import { effectsOf, entitiesOf, serverOf, type Holding } from './tools/editions.js';
import { serverEntity } from './tools/entities.js';
import { settleOn, visibleHoldings } from './tools/groundwork.js';
import { rebind } from './tools/rebinding.js';
import { Site } from './tools/site.js';
import { SslProfile } from './tools/ssl-profile.js';
import { unmetBy, visit } from './tools/visits.js';

const { reboot: labelsPersist, material, unfinalized } = certz.persist;

const LEAVES = ['certificate', 'ca-trust-bundle', 'certificate-revocation-list-bundle'].flatMap((entity) => [
  `${entity}-version`,
  `${entity}-created-on`,
]);

export default journey(
  'Certz-X10',
  { title: 'Persistence', needs: ['certz'], allow: ['reboot'], requirements: [labelsPersist, material, unfinalized] },
  async (context) => {
    const { dut, check } = context;
    const unbound = await orSkip(SslProfile.add(context));
    let site = await Site.open(context);
    if (!(unbound instanceof Skip)) await unbound.setUp(site.home);
    const at = await visibleHoldings(site, [material]);
    await settleOn(site, at(1));
    const { chain, version } = await commitWithChain(site, at(2));
    const leaf = chain?.leaf ?? (await serverOf(site, 2));
    const effects = { ...(await effectsOf(site, at(2))), served: leaf };
    const flaw = unmetBy(await visit(site, effects), certz.rotate.clientKey, 'before the reboot');
    if (flaw) throw flaw;
    const wasWhole = chain && (await verifyChain(site, chain)) === VERIFIES;
    const labels = await skipping(check, [labelsPersist], () => readLabels(site, version));
    const listed = await listedOf(site, [site.profile, ...(unbound instanceof Skip ? [] : [unbound])]);
    const isOpen = await leaveRotationOpen(site, at(3));

    await reboot(context);
    // The way back needs it.
    if (site.server.kind === 'management') await dut.ssh.awaitServer();
    const kept = await dut.eventually(
      () => listedOf(site, listed),
      ({ length }) => length === listed.length,
    );
    for (const profile of listed.filter((one) => labels ?? !kept.includes(one)))
      check(
        labelsPersist,
        profile === site.profile ? 'the bound profile' : 'a filled profile that no server uses',
      ).equal(kept.includes(profile) ? 'listed' : 'gone', 'listed');
    if (listed.includes(site.profile) && !kept.includes(site.profile))
      throw restingOn(labelsPersist, 'the profile is gone');
    // A binding is configuration, which the device need not have saved.
    if (site.profile.standing === 'scratch' && !(await isStillBound(site)))
      site = site.on([await rebind(site, leaf, 'lost')]);

    const cells = await visit(site, effects);
    if (isOpen) {
      const { served } = await site.server.awaitKnock({ identity: site.home.clients[0] }, () => true);
      const isKept = served?.equals((await serverOf(site, 3)).der) === true;
      if (!check(unfinalized).holds(!isKept, 'its certificate is not served', isKept ? 'it is served' : 'it is not'))
        throw restingOn(unfinalized, 'an upload that was never finalized is in force');
    }
    if (judgeTable(check, material, 'after the reboot', cells) && wasWhole)
      check(material, 'the intermediates').equal(await verifyChain(site, chain), VERIFIES);
    for (const [path, value] of labels ?? []) judgeEcho(check, labelsPersist, await echoOf(dut, path, value));
  },
);

/** With intermediates, if the device takes them. Resolves to those, and to the version of the certificate. */
async function commitWithChain(site: Site, holding: Holding): Promise<{ chain?: Chain; version: string | undefined }> {
  const chain = await newChain(site.home);
  const entity = serverEntity(chain.leaf, ...chain.issuers);
  const rejection = await orRefusal(
    site.profile.commit([entity, ...(await entitiesOf(site, holding, ['bundle', 'crls']))]),
  );
  return rejection ? { version: (await settleOn(site, holding))[0]?.version } : { chain, version: entity.version };
}

async function readLabels(
  { dut, server }: Site,
  version: string | undefined,
): Promise<(readonly [string, string | undefined])[]> {
  await awaitLeaf(dut, `${server.state}/certificate-version`, version);
  const paths = LEAVES.map((leaf) => `${server.state}/${leaf}`);
  const readings = await Promise.all(paths.map(async (path) => [path, (await dut.gnmi.leaf(path)).value] as const));
  const reported = readings.filter(([, value]) => value !== undefined);
  if (reported.length === 0) throw new NotApplicable(NOT_REPORTED);
  return reported;
}

async function listedOf({ dut }: Site, profiles: readonly SslProfile[]): Promise<SslProfile[]> {
  const listed: SslProfile[] = [];
  for (const profile of profiles) if (await listsProfile(dut, profile.id)) listed.push(profile);
  return listed;
}

/** Resolves to whether it could. */
async function leaveRotationOpen(site: Site, holding: Holding): Promise<boolean> {
  if (site.dut.profile.saveConfig.length > 0) {
    site.check(unfinalized).skip('the steps of profile.saveConfig might save an upload that is not finalized');
    return false;
  }
  await asSetUp(certz.rotate.clientKey, 'a further upload', site.profile.stage(await entitiesOf(site, holding)));
  return true;
}

/** A binding that was made in the vendor's own model need not show in OpenConfig's configuration. */
function isStillBound({ dut, server, profile, home }: Site): Promise<boolean> {
  async function look(): Promise<boolean> {
    for (const leaf of server.name === undefined ? [] : ['config/certificate-id', 'state/ssl-profile-id'])
      if ((await dut.gnmi.leaf(`${serverPath(server.name ?? '')}/${leaf}`)).value === profile.id) return true;
    const knock = await server.knock({ identity: home.clients[0] }).catch(() => undefined);
    return knock?.served !== undefined && dut.testTls.hasSent(knock.served);
  }
  return dut.eventually(look, Boolean);
}
