import { implementsGnsi } from '../../harness/kit/device.js';
import { journey } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { charge, isUnmet } from './tools/blame.js';
import { keyLogin, Lab } from './tools/lab.js';
import { admits, expectLogin, expectRefusal, fateOf } from './tools/logins.js';
import { ACCOUNT_LABEL_ROWS, judgeAccepts, judgeLabels } from './tools/telemetry.js';
import { commitAndTry, judgeFinalize } from './tools/working-logins.js';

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
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);

    // 1. Create an account, and try a key while none is authorized.
    const username = await lab.newAccount();
    const unlisted = keyLogin(username, await lab.newKey());
    const wasAdmittedEarly = await admits(dut, unlisted);

    // 2. Authorize a key, and finalize.
    const { grant, failure } = await commitAndTry(lab, 'key list', username);

    // 3. That key logs in, which counts as an accept. The key of step 1 is refused, before and after.
    if (failure) charge(check, [keys.login, keys.unlistedRefused, telemetry.accessAccepts], failure);
    else {
      const { pair, encoding } = await lab.newKey();
      if (implementsGnsi(dut.profile, '1.8.0'))
        check(keys.login, 'the encoding that the device takes').equal(encoding, 'base64 word');
      await expectLogin(dut, check(keys.login, `a key of kind ${pair.kind}, sent as ${encoding}`), grant.login);
      check(keys.unlistedRefused, 'a key before any was authorized').equal(fateOf(wasAdmittedEarly), 'refused');
      await expectRefusal(dut, check(keys.unlistedRefused, 'another key'), unlisted, grant.login);
      await judgeAccepts(lab, grant.login);
    }

    // 4. Telemetry shows the key list's version and created-on.
    await judgeLabels(lab, grant, ACCOUNT_LABEL_ROWS, isUnmet(failure, keys.login) ? failure : undefined);

    // 5. The key outlasts its rotation, and another rotation can start.
    await lab.part([rotate.finalizeCommits], () => judgeFinalize(lab, failure ? undefined : grant));
  },
);
