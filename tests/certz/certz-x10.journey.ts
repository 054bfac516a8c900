import { reboot } from '../../harness/dut/reboot.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NotApplicable, NotTried } from '../../harness/support/errors.js';
import { serverPath } from '../common/grpc-servers.js';
import { awaitLeaf, echoOf, judgeEcho } from '../common/labels.js';
import { NOT_REPORTED } from '../common/leaves.js';
import { certz } from './requirements.js';
import { Site } from './site.js';

const { reboot: labelsPersist, material } = certz.persist;

const LEAVES = ['certificate', 'ca-trust-bundle'].flatMap((entity) => [`${entity}-version`, `${entity}-created-on`]);

export default journey(
  'Certz-X10',
  { title: 'Persistence', needs: ['certz'], allow: ['reboot'], requirements: [labelsPersist, material] },
  async (context) => {
    const { dut, check } = context;
    const site = await Site.open(context);
    const { home, server, profile } = site;
    const { chain } = await profile.setUp(home);
    const before = await skipping(check, [labelsPersist], async () => {
      await awaitLeaf(dut, `${server.state}/certificate-version`, chain.version);
      const paths = LEAVES.map((leaf) => `${server.state}/${leaf}`);
      const readings = await Promise.all(paths.map(async (path) => [path, (await dut.gnmi.leaf(path)).value] as const));
      const reported = readings.filter(([, value]) => value !== undefined);
      if (reported.length === 0) throw new NotApplicable(NOT_REPORTED);
      return reported;
    });

    await reboot(context);
    // The way back needs it.
    if (server.kind === 'management') await dut.ssh.awaitServer();
    if (profile.standing === 'scratch' && !(await isStillBound(site)))
      throw new NotTried('the binding did not survive the reboot (profile.saveConfig)');
    await site.expectServed(check(material), home.servers[0], home.clients[0]);
    for (const [path, value] of before ?? []) judgeEcho(check, labelsPersist, await echoOf(dut, path, value));
  },
);

/** A binding that was made in the vendor's own model need not show in OpenConfig's configuration. */
function isStillBound({ dut, server, profile, home }: Site): Promise<boolean> {
  async function look(): Promise<boolean> {
    for (const leaf of server.name === undefined ? [] : ['config/certificate-id', 'state/ssl-profile-id'])
      if ((await dut.gnmi.leaf(`${serverPath(server.name ?? '')}/${leaf}`)).value === profile.id) return true;
    const knock = await server.knock({ identity: home.clients[0] }).catch(() => undefined);
    return knock?.served?.equals(home.servers[0].der) === true;
  }
  return dut.eventually(look, Boolean);
}
