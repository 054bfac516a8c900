import { presentedCertificate } from '../../harness/kit/certificates.js';
import {
  asSetUp,
  journey,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  skipping,
  Unmet,
  type Requirement,
} from '../../harness/kit/journey.js';
import { judgeTable } from '../common/table.js';
import { certz } from './requirements.js';
import { entitiesOf, lookFor, serverOf, type Edition, type Holding } from './tools/editions.js';
import type { Family } from './tools/fixtures.js';
import { settleOn, visibleHoldings } from './tools/groundwork.js';
import { NO_BINDING, type Servers } from './tools/hosting.js';
import { lackOfLiveness } from './tools/liveness.js';
import { rebind, withManagement } from './tools/rebinding.js';
import { describeCertificate, Server } from './tools/server.js';
import { Site } from './tools/site.js';
import { finalizeOrThrow, SslProfile, type CertzRotation } from './tools/ssl-profile.js';
import { allHold, unmetBy } from './tools/visits.js';

const { bind, isolated } = certz.profile;
const { allServices, clientKey, rollbackOnCancel } = certz.rotate;

type At = (edition: Edition) => Holding;

export default journey(
  'Certz-X19',
  { title: 'Several servers and profiles', needs: ['certz'], requirements: [allServices, isolated, bind] },
  async (context) => {
    const { dut, check } = context;
    const other = await orSkip(SslProfile.add(context));
    const opened = await Site.open(context, 'all');
    const usual = opened.server.kind === 'spare' ? await presentedCertificate(dut) : undefined;
    const isLive = !(await lackOfLiveness(opened.on([opened.server])));
    const at = await visibleHoldings(opened, [allServices, isolated, bind]);
    await settleOn(opened.on([opened.server]), at(1));
    if (usual) await judgeBystander(opened, usual);

    const widened = await withManagement(opened, await serverOf(opened, 1));
    const site = widened instanceof Skip ? opened : widened;
    if (widened instanceof Unmet) check(allServices, 'the management server').skip(widened);
    else if (widened instanceof Skip && site.servers.length === 1)
      check(allServices, 'a second server').doesNotApply(widened.message);
    await finalize(await stage(site, at(2)));
    const isShared = await judgeShared(site, at(2), clientKey, 'after Finalize');

    const isBack = await skipping(check, [isolated, bind], async () => {
      if (!isShared) throw restingOn(allServices, 'a server does not follow its profile');
      if (other instanceof Skip) throw other;
      await judgeTwoProfiles(site, other, at);
      return true;
    });
    // Last, since a rollback that fails would upset the rest.
    if (!isBack || !isLive || site.servers.length === 1) return;
    await skipping(check, [allServices], async () => {
      await settleOn(site.on([site.server]), at(1));
      const rotation = await stage(site, at(2));
      await judgeShared(site, at(2), certz.rotate.liveBeforeFinalize, 'before Finalize');
      await rotation.abandon();
      await judgeShared(site, at(1), rollbackOnCancel, 'after a cancel');
    });
  },
);

async function stage(site: Site, holding: Holding): Promise<CertzRotation> {
  return asSetUp(clientKey, 'a further upload', site.profile.stage(await entitiesOf(site, holding)));
}

function finalize(rotation: CertzRotation): Promise<void> {
  return asSetUp(clientKey, 'Finalize', finalizeOrThrow(rotation));
}

/** The management server has neither the test certificate nor its root. No login is sent, so none can fail. */
async function judgeBystander(site: Site, usual: Buffer): Promise<void> {
  const { dut, check, home } = site;
  const now = await presentedCertificate(dut);
  check(isolated, "the management server's certificate").equal(describeCertificate(now), describeCertificate(usual));
  const server = new Server(dut, undefined, dut.config.grpc.gnsi.port, 'management');
  async function fateOf({ clients: [identity] }: Family): Promise<string> {
    const { code, detail } = await server.knock({ identity, logsIn: false });
    return code === undefined ? 'cut off' : detail;
  }
  const ofStranger = await fateOf(await site.otherFamily('stranger'));
  const ofHome = await fateOf(home);
  check(isolated, 'a client of the test root, on the management server').holds(
    ofHome === ofStranger || ofHome === 'cut off',
    `${ofStranger}, like a stranger`,
    ofHome,
  );
}

/** What no server gets right is charged to `row`. */
async function judgeShared(site: Site, holding: Holding, row: Requirement, title: string): Promise<boolean> {
  const cells = await lookFor(site, holding);
  const isAnyRight = site.servers.some((one) => allHold(cells.filter(({ server }) => server === one)));
  const flaw = isAnyRight ? undefined : unmetBy(cells, row, title);
  if (flaw) throw flaw;
  return judgeTable(site.check, allServices, title, cells);
}

/** The site's profile holds edition 2. Its first server is moved to the other profile, and back. */
async function judgeTwoProfiles(site: Site, profile: SslProfile, at: At): Promise<void> {
  const other = site.on([site.server], profile);
  const second = site.servers.slice(1).at(-1);
  async function expect(row: Requirement, title: string, servers: Servers, edition: Edition): Promise<void> {
    if (!judgeTable(site.check, row, title, await lookFor(site.on(servers), at(edition))))
      throw restingOn(row, `${title}, a server is not as it should be`);
  }

  const rotation = await stage(other, at(3));
  await expect(isolated, 'during a rotation of an unbound profile', [site.server], 2);
  await finalize(rotation);
  await expect(isolated, 'after a rotation of an unbound profile', [site.server], 2);
  if (site.profile.standing === 'in use') return site.check(bind).skip(new NotTried(NO_BINDING));

  await rebind(other, await serverOf(site, 3));
  await expect(bind, 'after a running server is bound to another profile', other.servers, 3);
  if (second) await expect(bind, 'after another server is bound to another profile', [second], 2);
  await finalize(await stage(other, at(1)));
  await expect(bind, 'after a rotation of the profile that it is bound to now', other.servers, 1);
  if (second) await expect(isolated, "after a rotation of another server's profile", [second], 2);
  await finalize(await stage(site, at(3)));
  await expect(bind, 'after a rotation of the profile that it was bound to before', other.servers, 1);
  await rebind(site, await serverOf(site, 3));
  await expect(bind, 'after it is bound to its first profile again', [site.server], 3);
}
