import { journey, orSkip, Skip } from '../../harness/kit/journey.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { pathz } from './requirements.js';
import { oldConnection, spareDoors, spareSite, tryDoor, type Door } from './tools/doors.js';
import { PathzFrame } from './tools/frame.js';
import { READ, WRITE } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';
import { establishSplit } from './tools/split-access.js';

const { oldConnections, everyServer } = pathz.enforce;

export default journey(
  'Pathz-X13',
  {
    title: 'Old connections and other servers',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [oldConnections, everyServer],
  },
  async (context) => {
    const { check } = context;
    const frame = await PathzFrame.open(context);
    frame.requireLeaveToFinalize();
    const site = await orSkip(spareSite(context));
    const calls = await RealCalls.open(frame);
    await calls.blanket(true);

    const old = { doors: [] as Door[], cells: [] as TableCell[] };
    const spare = { doors: site instanceof Skip ? [] : await spareDoors(calls, site), cells: [] as TableCell[] };
    for (const [index, mode] of [READ, WRITE].entries()) {
      old.doors.push(await oldConnection(calls, `a connection from before rotation ${index + 1}`));
      await establishSplit(calls, mode);
      for (const { doors, cells } of [old, spare])
        for (const door of doors)
          // Each wrong answer is waited out, so one is enough.
          if (cells.every(({ held }) => held))
            cells.push(await tryDoor(calls, door, mode, `after rotation ${index + 1}`));
    }

    judgeTable(check, oldConnections, 'real calls', old.cells);
    if (site instanceof Skip) check(everyServer).skip(site);
    else judgeTable(check, everyServer, 'real calls', spare.cells, 'no spare server serves them under any policy');
  },
);
