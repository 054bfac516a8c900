import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { orSkip, requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { keysChange, passwordsChange, principalsChange } from './account-changes.js';
import { newPrincipal } from './grants.js';
import { certificateLogin, keyLogin, Lab } from './lab.js';
import { expectLogin } from './logins.js';
import { credentialz } from './requirements.js';
import { establishCertificate, withCa, type Certified } from './working-certificates.js';
import { requireWorking } from './working-logins.js';

const { batch } = credentialz.rotate;

export default journey(
  'Credentialz-X11',
  { title: 'Several changes in one rotation', needs: ['credentialz', 'ssh'], requirements: [batch] },
  async (context) => {
    const { check } = context;
    const lab = new Lab(context);
    const usernames = [await lab.newAccount(), await lab.newAccount()];
    const noKeys = await orSkip(requireWorking(lab, 'key list'));
    if (noKeys) {
      check(batch, 'keys, then principals').skip(noKeys);
      return judgePasswords(lab, usernames);
    }
    const certify = async (): Promise<Certified> => establishCertificate(lab, await lab.newAccount());
    const ca = (await lab.part([batch], certify, 'keys, then principals'))?.ca;

    const users = [];
    for (const username of usernames) users.push({ username, key: await lab.newKey(), principal: newPrincipal() });
    const keys = keysChange(Object.fromEntries(users.map(({ username, key }) => [username, [key]])));
    const principals = principalsChange(
      Object.fromEntries(users.map(({ username, principal }) => [username, [principal]])),
    );
    await requireAccepted(check(batch), ca ? lab.commit(keys, principals) : lab.commit(keys));

    await expectLogins(
      lab,
      'key',
      users.map(({ username, key }) => keyLogin(username, key)),
    );
    if (!ca) return;
    const logins = users.map(({ username, principal }) => certificateLogin(ca, username, principal));
    await withCa(lab, ca, () => expectLogins(lab, 'principal', logins));
  },
);

async function judgePasswords(lab: Lab, usernames: readonly string[]): Promise<void> {
  await requireWorking(lab, 'password');
  const logins = usernames.map((username) => ({ username, password: lab.accounts.newPassword() }));
  const change = passwordsChange(Object.fromEntries(logins.map(({ username, password }) => [username, password])));
  await requireAccepted(lab.check(batch), lab.commit(change));
  await expectLogins(lab, 'password', logins);
}

async function expectLogins({ dut, check }: Lab, what: string, logins: readonly SshCredential[]): Promise<void> {
  for (const [index, login] of logins.entries())
    await expectLogin(dut, check(batch, `the ${what} of the ${index === 0 ? 'first' : 'second'} account`), login);
}
