import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, Unmet } from '../../harness/kit/journey.js';
import { SshKeyPair } from '../../harness/kit/ssh.js';
import { KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { credentialz } from './requirements.js';
import { keysChange } from './tools/account-changes.js';
import { orDeclined } from './tools/blame.js';
import { caChange } from './tools/host-changes.js';
import { KEY_ENUMS, kindsFor } from './tools/keys.js';
import { certificateLogin, keyLogin, Lab } from './tools/lab.js';
import { judgeLogins, sshDoor, type LoginCase } from './tools/login-table.js';
import { comesToAdmit, fateOf } from './tools/logins.js';
import { establishCertificate } from './tools/working-certificates.js';
import { requireWorking } from './tools/working-logins.js';

const { algorithms, acceptedKinds, unlistedRefused } = credentialz.keys;

const nameOf = ({ kind }: SshKeyPair): string => KeyType[KEY_ENUMS[kind].keyType];

export default journey(
  'Credentialz-X16',
  { title: 'Key algorithms', needs: ['credentialz', 'ssh'], requirements: [algorithms, acceptedKinds] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    await requireWorking(lab, 'key list');
    const { encoding } = await lab.newKey();
    const working: SshKeyPair[] = [];
    for (const pair of await Promise.all(kindsFor(dut.profile).map((kind) => SshKeyPair.generateForSigning(kind)))) {
      const [username, key] = [await lab.newAccount(), { pair, encoding }];
      const answer = await orRefusal(lab.commit(keysChange({ [username]: [key] })));
      if (answer instanceof RpcError) {
        check(algorithms, nameOf(pair)).observe(answerText(answer));
        continue;
      }
      const login = keyLogin(username, key);
      const fate = fateOf(await comesToAdmit(dut, login));
      check(algorithms, nameOf(pair)).observe(`${answerText(answer)}, and ${fate} at login`);
      if (!check(acceptedKinds, `an authorized key of type ${nameOf(pair)}`).equal(fate, 'admitted')) continue;
      working.push(pair);
      const forged = {
        username,
        key: pair,
        signer: { sign: (data: Buffer, name?: string) => pair.sign(data.subarray(1), name) },
      };
      const subject = `a key of type ${nameOf(pair)}, with a signature over other data`;
      if (await sshDoor(dut, login)(forged))
        throw new Unmet(unlistedRefused, { subject, expected: 'refused', actual: 'admitted' });
    }
    await lab.part([acceptedKinds], () => judgeCas(lab, working), 'as a CA');
  },
);

/** A CA's key serves as its user's too, so only kinds that log in are tried. */
async function judgeCas(lab: Lab, pairs: readonly SshKeyPair[]): Promise<void> {
  const username = await lab.newAccount();
  const { ca: usual, grant } = await establishCertificate(lab, username);
  const cas = pairs.map((pair) => usual.withKey({ ...usual.key, pair }));
  const answer = await orDeclined(lab.applyToHost(caChange(usual, ...cas)));
  if (answer instanceof RpcError)
    return lab
      .check(acceptedKinds, 'as a CA')
      .doesNotApply(`the device rejects a CA set of mixed types: ${answer.summary}`);
  const cases = cas.map((ca): LoginCase => ({
    row: acceptedKinds,
    name: `of type ${nameOf(ca.key.pair)}`,
    login: certificateLogin(ca, username, grant.principal),
    due: 'admitted',
  }));
  await judgeLogins(lab, 'a CA', sshDoor(lab.dut, grant.login), cases);
}
