import { counted, SECOND } from '../../harness/kit/basics.js';
import { reboot } from '../../harness/kit/device.js';
import { NotTried, Unmet } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { Collector } from './tools/collector.js';
import { missingFrom, ownRecords, replay } from './tools/delivery.js';
import { observe } from './tools/observe.js';
import { ordinaryUse } from './tools/ordinary-use.js';
import { stampOf } from './tools/records.js';
import { accountingJourney } from './tools/service.js';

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
    const { activity: afterwards, collected: since } = await observe(dut, use.act);
    const fromZero = new Collector(dut, 0n, {
      start: activity.start,
      concerns: (record) => activity.owns(record) || afterwards.owns(record),
    });
    if (ownRecords(afterwards, since).length > 0) await afterwards.awaitRecords(fromZero);
    check(row).observe(
      `${known.length - missingFrom(fromZero, known).length} of ${counted(known.length, 'record')} from before the reboot are replayed`,
    );

    // Rows of other journeys, which only a reboot shows to be missed in this way.
    const [last, fresh] = [known.at(-1), ownRecords(afterwards, since)[0]];
    if (!fresh) {
      const mismatch = { subject: 'actions after a reboot', expected: 'records', actual: 'none' };
      throw new Unmet(acctz.subscribe.delivers, mismatch);
    }
    if (!last || stampOf(last) >= stampOf(fresh) || stampOf(last) === 0n) return;
    const { first } = await replay(afterwards, stampOf(last) - SECOND, [fresh]);
    if (first?.historyIstruncated !== false) return;
    throw new Unmet(acctz.history.truncatedBeforeBoot, {
      subject: 'a time just before the reboot',
      expected: 'history_istruncated true on the first record',
      actual: 'false',
    });
  },
);
