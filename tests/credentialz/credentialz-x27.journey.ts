import { journey } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { ALL_BREAKS } from './tools/endings.js';
import { HostBench } from './tools/host-bench.js';
import { requireHostChanges } from './tools/host-draft.js';
import { judgeHostEnding, judgeHostFinalize, judgeInvalidHostEntries } from './tools/host-endings.js';
import { Lab } from './tools/lab.js';
import { breakTool } from './tools/tool-rollback.js';

const {
  othersKept,
  hostRollbackOnCancel,
  settingsRollback,
  rollbackOnDisconnect,
  rollbackOnRejection,
  invalidKeepsOld,
  finalizeCommits,
} = credentialz.rotate;
const BREAK_ROWS = [rollbackOnDisconnect, rollbackOnRejection];

export default journey(
  'Credentialz-X27',
  {
    title: 'Every host setting through every ending of a rotation',
    needs: ['credentialz', 'ssh'],
    allow: ['host-keys'],
    requirements: [othersKept, hostRollbackOnCancel, settingsRollback, ...BREAK_ROWS, invalidKeepsOld, finalizeCommits],
  },
  async (context) => {
    requireHostChanges(context);
    const lab = new Lab(context);
    // First, because a device may refuse it once an account has a principal list.
    await lab.part([settingsRollback, ...BREAK_ROWS], () => breakTool(lab, ALL_BREAKS), 'the principal tool');
    const bench = new HostBench(lab);
    await bench.setUp();

    const isRolledBack = await lab.part(
      [hostRollbackOnCancel, settingsRollback, ...BREAK_ROWS, invalidKeepsOld],
      async () => {
        await judgeHostEnding(bench, 'cancel');
        return true;
      },
    );
    if (isRolledBack)
      await lab.part([...BREAK_ROWS, invalidKeepsOld], async () => {
        for (const how of ALL_BREAKS.slice(1)) await judgeHostEnding(bench, how);
        await judgeInvalidHostEntries(bench);
      });
    await lab.part([finalizeCommits], () => judgeHostFinalize(bench));
  },
);
