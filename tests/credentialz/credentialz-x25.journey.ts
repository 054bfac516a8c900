import { journey } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import {
  judgeAccountEndings,
  judgeInvalidEntries,
  judgeLaterCommit,
  requireCommitAfterErrands,
} from './tools/account-endings.js';
import { judgeAccountsKept, judgeRightsKept } from './tools/accounts-kept.js';
import { Lab } from './tools/lab.js';
import { PLACES, Roster } from './tools/roster.js';

const {
  otherKindsKept,
  othersKept,
  rollbackOnCancel,
  settingsRollback,
  rollbackOnDisconnect,
  rollbackOnRejection,
  invalidKeepsOld,
} = credentialz.rotate;
const ENDING_ROWS = [rollbackOnCancel, settingsRollback, rollbackOnDisconnect, rollbackOnRejection];

export default journey(
  'Credentialz-X25',
  {
    title: 'Three accounts through every ending of a rotation',
    needs: ['credentialz', 'ssh'],
    requirements: [otherKindsKept, othersKept, ...ENDING_ROWS, invalidKeepsOld],
  },
  async (context) => {
    const lab = new Lab(context);
    const roster = await Roster.open(lab, [otherKindsKept, rollbackOnCancel]);
    await lab.part([othersKept], () => judgeRightsKept(roster), "an account's rights");
    await roster.fill(PLACES);
    const areOthersKept = await judgeAccountsKept(roster);

    await judgeAccountEndings(roster);
    await lab.part([invalidKeepsOld], () => judgeInvalidEntries(roster));
    // Where a commit reaches other accounts, it is not a cancelled change that shows there.
    if (areOthersKept) await lab.part([rollbackOnCancel], () => judgeLaterCommit(roster));
    await lab.part([rollbackOnCancel], () => requireCommitAfterErrands(roster));
  },
);
