import { DATA_KINDS, READ_RPCS } from '../../harness/kit/gnmi.js';
import { journey, Skip, skipping } from '../../harness/kit/journey.js';
import {
  descriptionIn,
  FURTHER_PLACES,
  FURTHER_WAYS,
  LATER_WAYS,
  MAIN_PLACES,
  MAIN_WAYS,
  type Way,
} from './cases/read-cases.js';
import { pathz } from './requirements.js';
import { AccessTable } from './tools/access-table.js';
import { judgeObstacles, judgeRole, rejectionRows } from './tools/enforcement.js';
import { PathzFrame } from './tools/frame.js';
import { reading } from './tools/gnmi-calls.js';
import { deny, permit, READ, WRITE } from './tools/policies.js';
import { borrowedDescriptions, portsOf } from './tools/ports.js';
import { kindFor, ReadWalk } from './tools/read-table.js';
import { RealCalls } from './tools/real-calls.js';

const { read, readRejected } = pathz.enforce;

export default journey(
  'Pathz-X10',
  { title: 'Every way to read', needs: ['pathz'], allow: ['policies'], requirements: [read, readRejected] },
  async (context) => {
    const { dut, check } = context;
    const rejection = rejectionRows(dut, check).at(0);
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const leaves = await borrowedDescriptions(frame);
    if (leaves instanceof Skip) throw leaves;
    // That a leaf is not shown says something only if it has a value.
    for (const leaf of leaves) await leaf.writeAsTester('update', 'control');
    const { names } = await portsOf(dut);
    const denied = { name: names[0], description: leaves[0] };
    const permitted = { name: names[1], description: leaves[1] };
    const calls = await RealCalls.open(frame);
    judgeObstacles(frame, calls, READ_RPCS);
    const follows = ({ rpc }: Pick<Way, 'rpc'>): boolean => !calls.obstacles[rpc];

    const reader = { user: 'reader' };
    const rules = [
      permit(reader, READ, '/interfaces'),
      ...DATA_KINDS.map((kind) => deny(reader, READ, descriptionIn(kind, denied.name))),
      // A caller that is the tester has to make the later changes too.
      ...(calls.caller.identity.isTester ? [permit(reader, WRITE, '/interfaces')] : []),
    ];
    const plainReads = READ_RPCS.filter((rpc) => follows({ rpc })).flatMap((rpc) =>
      [denied, permitted].map((port) => ({
        call: reading(rpc, descriptionIn(kindFor(frame, { rpc }), port.name)),
        isPermitted: port === permitted,
      })),
    );
    if (!(await judgeRole(calls, reader.user, { rules }, plainReads))) return;

    const table = new AccessTable(calls, { rules });
    const walk = new ReadWalk(frame, calls.caller.shaped(), table, { denied, permitted }, rejection);
    for (const way of MAIN_WAYS.filter(follows)) await walk.tryAll(way, [...MAIN_PLACES, ...FURTHER_PLACES]);
    for (const way of FURTHER_WAYS.filter(follows)) await walk.tryAll(way, MAIN_PLACES);
    await skipping(check, [read], async () => {
      for (const way of LATER_WAYS.filter(follows)) await walk.tryLater(way, way.isNew);
    });
    await table.judge();
  },
);
