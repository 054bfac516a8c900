import { answerText, orRefusal } from '../../harness/clients/grpc/errors.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { journey } from '../../harness/journey/journey.js';
import { crypt } from '../../harness/pki/crypt.js';
import { userPath } from './account-changes.js';
import { keyGrant, passwordGrant } from './grants.js';
import { keyLogin, Lab } from './lab.js';
import { admits, comesToAdmit, fateOf, offersPasswords } from './logins.js';
import { credentialz } from './requirements.js';

const { credentialLeaves } = credentialz.gnmi;

export default journey(
  'Credentialz-X15',
  { title: 'Credentials over gNMI', needs: ['credentialz', 'ssh'], requirements: [credentialLeaves] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const config = `${userPath(username)}/config`;
    const role = await dut.gnmi.leaf(`${config}/role`);
    const [password, hashed, key] = [accounts.newPassword(), accounts.newPassword(), await lab.newKey()];
    const leaves: [string, string, SshCredential][] = [
      ['password', password, { username, password }],
      ['password-hashed', dut.secrets.add(crypt('$6$', hashed)), { username, password: hashed }],
      ['ssh-key', key.pair.line, keyLogin(username, key)],
    ];
    for (const [leaf, value, login] of leaves) {
      const rejection = await orRefusal(
        dut.gnmi.set({ kind: 'update', path: `${config}/${leaf}`, json: JSON.stringify(value) }),
      );
      check(credentialLeaves, `a Set of ${leaf}`).observe(
        rejection ? answerText(rejection) : (await comesToAdmit(dut, login)) ? 'applied' : 'ignored',
      );
    }

    const grants = [
      await keyGrant(lab, username),
      ...((await offersPasswords(dut)) ? [passwordGrant(lab, username)] : []),
    ];
    for (const change of grants) {
      await lab.commit(change);
      await (await dut.ssh.logIn(change.login)).close();
    }
    const rejection = await orRefusal(
      dut.gnmi.set({ kind: 'replace', path: config, json: JSON.stringify({ username, role: role.value }) }),
    );
    for (const { kind, login } of grants) {
      check(credentialLeaves, `a replace beside a ${kind} from credentialz`).observe(
        `${answerText(rejection)}; the login is then ${fateOf(await admits(dut, login))}`,
      );
    }
  },
);
