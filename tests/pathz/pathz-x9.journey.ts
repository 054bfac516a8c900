import { journey, Skip, skipping } from '../../harness/kit/journey.js';
import { testerNames } from '../common/tester.js';
import { guardedLeaf } from './cases/write-cases.js';
import { pathz } from './requirements.js';
import { AccessTable } from './tools/access-table.js';
import { judgeObstacles, judgeWriter } from './tools/enforcement.js';
import { PathzFrame } from './tools/frame.js';
import { deny, permit, READ, WRITE } from './tools/policies.js';
import { borrowedDescriptions } from './tools/ports.js';
import { RealCalls } from './tools/real-calls.js';
import { containerGround, KEYCHAINS, leafGround, twoKeychains } from './tools/write-grounds.js';
import { walkWrites } from './tools/write-table.js';

const { write } = pathz.enforce;

export default journey(
  'Pathz-X9',
  { title: 'Every way to write', needs: ['pathz'], allow: ['policies'], requirements: [write] },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const leaves = await borrowedDescriptions(frame);
    if (leaves instanceof Skip) throw leaves;
    const chains = await twoKeychains(frame);
    const calls = await RealCalls.open(frame);
    judgeObstacles(frame, calls, ['Set']);

    const writer = { user: 'writer' };
    const rules = [permit(writer, WRITE, '/interfaces'), deny(writer, WRITE, leaves[0].path)];
    const grounds = [leafGround(frame, leaves)];
    if (chains instanceof Skip) check(write, 'replace and delete of a container').skip(chains);
    else {
      const readers = calls.caller.identity.isTester ? [writer.user] : testerNames(dut);
      rules.push(permit(writer, WRITE, KEYCHAINS), deny(writer, WRITE, guardedLeaf(chains.denied)));
      rules.push(...readers.map((user) => permit({ user }, READ, KEYCHAINS)));
      grounds.push(containerGround(chains));
    }
    if (!(await judgeWriter(calls, writer.user, { rules }, leaves))) return;

    const [table, gnmi] = [new AccessTable(calls, { rules }), calls.caller.shaped()];
    for (const ground of grounds) await skipping(check, [write], () => walkWrites(dut, gnmi, ground, table));
    await table.judge();
  },
);
