import { reboot } from '../../harness/dut/reboot.js';
import { counted } from '../../harness/report/text.js';
import { NotTried } from '../../harness/support/errors.js';
import { Activity } from './activity.js';
import { Collector } from './collector.js';
import { missingFrom, ownRecords } from './delivery.js';
import { observe } from './observe.js';
import { ordinaryUse } from './ordinary-use.js';
import { acctz } from './requirements.js';
import { accountingJourney } from './service.js';

const { reboot: row } = acctz.history;

export default accountingJourney(
  'ACCTZ-X9',
  { title: 'Reboot', needs: ['acctz'], allow: ['reboot'], requirements: [row] },
  async (context) => {
    const { dut, check } = context;
    const use = await ordinaryUse(context);
    const { activity, collected } = await observe(dut, use.act);
    const known = ownRecords(activity, collected);
    if (known.length === 0) throw new NotTried('the actions left no record');

    await reboot(context);
    // The replay is over once it has reached the records of a new action.
    if (!dut.profile.lacks.includes('ssh')) await dut.ssh.awaitServer();
    const afterwards = await Activity.begin(dut);
    await use.act(afterwards);
    const fromZero = new Collector(dut, 0n, {
      start: activity.start,
      concerns: (record) => activity.owns(record) || afterwards.owns(record),
    });
    await afterwards.awaitRecords(fromZero);
    check(row).observe(
      `${known.length - missingFrom(fromZero, known).length} of ${counted(known.length, 'record')} from before the reboot are replayed`,
    );
  },
);
