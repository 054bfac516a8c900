import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { NotTried } from '../../harness/support/errors.js';
import { judgeCommit, keyGrant } from './grants.js';
import { keyLogin, Lab } from './lab.js';
import { admits, expectRefusal, fateOf } from './logins.js';
import { credentialz } from './requirements.js';
import { ACCOUNT_LABEL_ROWS, judgeAccepts, judgeLabels } from './telemetry.js';

const { rotate, keys, telemetry } = credentialz;

export default journey(
  'Credentialz-4',
  {
    title: 'SSH Public Key Authentication',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      rotate.finalizeCommits,
      keys.login,
      keys.unlistedRefused,
      ...ACCOUNT_LABEL_ROWS,
      telemetry.accessAccepts,
    ],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context, rotate.response);
    const username = await accounts.createBare();
    const unlisted = await requireAccepted(check(keys.login), lab.newKey());
    if (implementsGnsi(dut.profile, '1.8.0'))
      check(keys.login, 'the encoding that the device takes').equal(unlisted.encoding, 'base64 word');

    const committed = await keyGrant(lab, username);
    const wasAdmittedEarly = await admits(dut, committed.login);
    await lab.commit(committed);
    const outcome = await judgeCommit(lab, committed, await keyGrant(lab, username));
    if (outcome === 'lost') throw new NotTried('the key was not committed');

    const subject = `a key of kind ${unlisted.pair.kind}, sent as ${unlisted.encoding}`;
    if (check(keys.login, subject).holds(outcome === 'works', 'admitted', fateOf(outcome === 'works'))) {
      check(keys.unlistedRefused, 'the key before it was authorized').holds(
        !wasAdmittedEarly,
        'refused',
        fateOf(wasAdmittedEarly),
      );
    }
    await expectRefusal(dut, check(keys.unlistedRefused, 'another key'), keyLogin(username, unlisted), committed.login);
    await judgeLabels(lab, committed, ACCOUNT_LABEL_ROWS);
    await judgeAccepts(lab, committed.login);
  },
);
