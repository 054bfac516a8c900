import { reboot } from '../../harness/dut/reboot.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { serverPath } from '../common/grpc-servers.js';
import { awaitLeaf, echoOf, judgeEcho } from '../common/labels.js';
import { certz } from './requirements.js';
import { Site } from './site.js';

const { reboot: persists } = certz.persist;

const LEAVES = ['certificate', 'ca-trust-bundle'].flatMap((entity) => [`${entity}-version`, `${entity}-created-on`]);

export default journey(
  'Certz-X10',
  { title: 'Persistence', needs: ['certz'], allow: ['reboot'], requirements: [persists] },
  async (context) => {
    const { dut, check } = context;
    const site = await Site.open(context);
    const { home, server, profile } = site;
    const { chain } = await profile.fill(home.servers[0], [home.root.der]);
    await awaitLeaf(dut, `${server.state}/certificate-version`, chain.version);
    const before = await Promise.all(
      LEAVES.map(async (leaf) => [leaf, (await dut.gnmi.leaf(`${server.state}/${leaf}`)).value] as const),
    );

    await reboot(context);
    const binding = await awaitLeaf(dut, `${serverPath(server.name)}/config/certificate-id`, profile.id);
    if (binding.value !== profile.id) throw new NotTried('the binding did not survive the reboot (profile.saveConfig)');

    await site.expectServed(check(persists, 'the certificate'), home.servers[0], home.clients[0]);
    for (const [leaf, value] of before)
      if (value !== undefined) judgeEcho(check, persists, await echoOf(dut, `${server.state}/${leaf}`, value));
  },
);
