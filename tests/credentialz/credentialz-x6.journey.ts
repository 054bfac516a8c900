import { journey } from '../../harness/kit/journey.js';
import { openKeyTable } from './options/key-table.js';
import { expiryCases, fromCases, severalCases } from './options/login-cases.js';
import { judgeMovedOption } from './options/moved-option.js';
import { judgeNearExpiry } from './options/near-expiry.js';
import { RESTRICT_CASES } from './options/privilege-cases.js';
import { judgeUnknownOptions } from './options/unknown-options.js';
import { credentialz } from './requirements.js';
import { Lab } from './tools/lab.js';

const { unknownRejected, from, expiryTime, noPty, several, ownKey } = credentialz.options;
const TABLE_ROWS = [from, expiryTime, noPty, several, ownKey];

export default journey(
  'Credentialz-X6',
  { title: 'Key options', needs: ['credentialz', 'ssh'], requirements: [...TABLE_ROWS, unknownRejected] },
  async (context) => {
    const lab = new Lab(context);
    const { table, whereabouts } = await openKeyTable(lab);
    const byDays = expiryCases(whereabouts);
    const cases = [...fromCases(whereabouts), ...byDays, ...RESTRICT_CASES, ...severalCases(whereabouts)];
    const held = await lab.part(TABLE_ROWS, () => table.judge('a key', cases));
    // A device that is wrong by days, or rejects a form of the time, is not asked about minutes.
    if (byDays.every((each) => held?.includes(each))) await lab.part([expiryTime], () => judgeNearExpiry(lab, table));
    if (held) await lab.part([ownKey], () => judgeMovedOption(lab, table, held));
    await judgeUnknownOptions(lab);
  },
);
