import type { SetOperation } from '../../harness/clients/gnmi/client.js';
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../common/interfaces.js';
import { expectNotRead, expectNotWritten, expectRead, expectWritten, runControls } from './enforcement.js';
import { ACTIVE, PathzFrame } from './frame.js';
import { basePolicy, HOSTNAME, READ, WRITE } from './policies.js';
import { pathz } from './requirements.js';
import { judgePathCounter } from './telemetry.js';
import { describeRead, newUsers, READS, writing, type GnmiUser } from './users.js';

const { match, enforce, telemetry } = pathz;

export default journey(
  'Pathz-2',
  {
    title: 'Enforcement',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [
      match.implicitDeny,
      match.definiteKeys,
      enforce.write,
      enforce.read,
      enforce.readRejected,
      telemetry.counters,
      telemetry.otherCounters,
    ],
  },
  async (context) => {
    const { dut } = context;
    const [port1, port2] = await twoInterfaces(dut);
    const { reader, admin, outsider } = await newUsers(context, 'reader', 'admin', 'outsider');
    const hostname = (await dut.gnmi.leaf(HOSTNAME)).value;
    if (hostname === undefined) throw new NotTried(`${HOSTNAME} is not set`);
    for (const port of [port1, port2]) await preserveLeaf(context, descriptionPath(port));
    const sameHostname = writing(HOSTNAME, hostname);
    const describe = (port: string, text: string): SetOperation =>
      writing(descriptionPath(port), `gnsi-conformance ${text}`);

    const frame = await PathzFrame.open(context);
    const methods = await runControls(
      frame,
      [reader, admin, outsider],
      [HOSTNAME],
      [sameHostname, describe(port1, 'control'), describe(port2, 'control')],
    );
    await frame.establish(frame.policyOf(basePolicy(reader.name, admin.name, port1)));

    await frame.judgeProbes(
      match.implicitDeny,
      ACTIVE,
      [READ, WRITE].map((mode) => ({ user: outsider.name, mode, path: HOSTNAME, isPermitted: false })),
    );
    await frame.judgeProbes(
      match.definiteKeys,
      ACTIVE,
      [port1, port2].map((port) => ({
        user: admin.name,
        mode: WRITE,
        path: descriptionPath(port),
        isPermitted: port === port2,
      })),
    );

    await expectNotWritten(frame, 'reader on the host name', reader, sameHostname);
    await expectWritten(frame, 'admin on the second interface', admin, describe(port2, 'permitted'));
    await expectNotWritten(frame, 'admin on the first interface', admin, describe(port1, 'denied'));
    await expectNotWritten(frame, 'outsider on the second interface', outsider, describe(port2, 'denied'));
    for (const method of methods) {
      expectRead(frame, `${method} by reader`, await READS[method](reader, HOSTNAME));
      expectNotRead(frame, `${method} by outsider`, await READS[method](outsider, HOSTNAME));
    }

    const [method = 'Get'] = methods;
    const reads = (user: GnmiUser, outcome: boolean) => async (): Promise<boolean> =>
      (describeRead(await READS[method](user, HOSTNAME)) === 'data') === outcome;
    const writes = (user: GnmiUser, operation: SetOperation, outcome: boolean) => async (): Promise<boolean> =>
      !(await orRefusal(user.connect().set(operation))) === outcome;
    await judgePathCounter(frame, 'reads/access-accept', [HOSTNAME, '/system'], reads(reader, true));
    await judgePathCounter(frame, 'writes/access-reject', [HOSTNAME, '/system'], writes(reader, sameHostname, false));
    await judgePathCounter(frame, 'reads/access-reject', [HOSTNAME], reads(outsider, false));
    const descriptions = ['/interfaces/interface/config/description', '/interfaces/interface'];
    await judgePathCounter(
      frame,
      'writes/access-accept',
      descriptions,
      writes(admin, describe(port2, 'counted'), true),
    );
  },
);
