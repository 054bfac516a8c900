import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { keysChange, principalsChange } from './account-changes.js';
import { newPrincipal } from './grants.js';
import { caChange } from './host-changes.js';
import { certificateLogin, keyLogin, Lab } from './lab.js';
import { expectLogin } from './logins.js';
import { credentialz } from './requirements.js';

const { batch } = credentialz.rotate;

export default journey(
  'Credentialz-X11',
  { title: 'Several changes in one rotation', needs: ['credentialz', 'ssh'], requirements: [batch] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const ca = await lab.newAuthority();
    const users = [];
    for (const position of ['first', 'second']) {
      users.push({
        position,
        username: await accounts.createBare(),
        key: await lab.newKey(),
        principal: newPrincipal(),
      });
    }
    const keys = keysChange(Object.fromEntries(users.map(({ username, key }) => [username, [key]])));
    const principals = principalsChange(
      Object.fromEntries(users.map(({ username, principal }) => [username, [principal]])),
    );
    await requireAccepted(check(batch), lab.commit(keys, principals));

    for (const { position, username, key } of users) {
      await expectLogin(dut, check(batch, `the key of the ${position} account`), keyLogin(username, key));
    }
    await lab.applyToHost(caChange(ca));
    for (const { position, username, principal } of users) {
      await expectLogin(
        dut,
        lab.onHost(check(batch, `the principal of the ${position} account`)),
        certificateLogin(ca, username, principal),
      );
    }
    await lab.host.cancel();
  },
);
