import { answerText, orRefusal } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { crypt, type SshCredential } from '../../harness/kit/ssh.js';
import { credentialz } from './requirements.js';
import { userPath } from './tools/account-changes.js';
import type { GrantKind } from './tools/basics.js';
import type { Grant, Witness } from './tools/grants.js';
import { sampleKey } from './tools/keys.js';
import { Lab } from './tools/lab.js';
import { admits, comesToAdmit, fateOf, requireOffered } from './tools/logins.js';
import { establish } from './tools/working-logins.js';

const { credentialLeaves } = credentialz.gnmi;

export default journey(
  'Credentialz-X15',
  { title: 'Credentials over gNMI', needs: ['credentialz', 'ssh'], requirements: [credentialLeaves] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await lab.newAccount();
    const config = `${userPath(username)}/config`;
    const role = await dut.gnmi.leaf(`${config}/role`);
    const [password, hashed, pair] = [accounts.newPassword(), accounts.newPassword(), await sampleKey('ed25519')];
    const leaves: [string, Witness, string, SshCredential][] = [
      ['password', 'password', password, { username, password }],
      ['password-hashed', 'password', dut.secrets.add(crypt('$6$', hashed)), { username, password: hashed }],
      ['ssh-key', 'key list', pair.line, { username, key: pair }],
    ];
    for (const [leaf, kind, value, login] of leaves) {
      const subject = `a Set of ${leaf}`;
      const report = async (): Promise<void> => {
        await requireOffered(dut, kind);
        const rejection = await orRefusal(
          dut.gnmi.set({ kind: 'update', path: `${config}/${leaf}`, json: JSON.stringify(value) }),
        );
        check(credentialLeaves, subject).observe(
          rejection ? answerText(rejection) : (await comesToAdmit(dut, login)) ? 'applied' : 'ignored',
        );
      };
      await lab.part([credentialLeaves], report, subject);
    }

    // An account of its own, since a Set that was applied could stand in the way of credentialz.
    const other = await lab.newAccount();
    const grants: Grant[] = [];
    for (const kind of ['key list', 'password'] as const)
      await lab.part([credentialLeaves], async () => grants.push(await establish(lab, kind, other)), besideText(kind));
    const json = JSON.stringify({ username: other, role: role.value });
    const rejection = await orRefusal(dut.gnmi.set({ kind: 'replace', path: `${userPath(other)}/config`, json }));
    for (const { kind, login } of grants)
      check(credentialLeaves, besideText(kind)).observe(
        `${answerText(rejection)}; the login is then ${fateOf(await admits(dut, login))}`,
      );
  },
);

function besideText(kind: GrantKind): string {
  return `a replace beside a ${kind} from credentialz`;
}
