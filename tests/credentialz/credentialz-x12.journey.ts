import { KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { endingText } from '../../harness/clients/grpc/rotation.js';
import { ACCOUNT_ROTATION, HOST_ROTATION } from '../../harness/dut/credentialz.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { newLabels } from '../common/labels.js';
import { keyGrant } from './grants.js';
import { caChange, methodsChange, serverKeysChange, type HostChange } from './host-changes.js';
import { Lab } from './lab.js';
import { admits, expectLogin, fateOf } from './logins.js';
import { credentialz } from './requirements.js';

const { rotate, account } = credentialz;

export default journey(
  'Credentialz-X12',
  {
    title: 'Invalid and unusual requests',
    needs: ['credentialz', 'ssh'],
    requirements: [rotate.invalidKeepsOld, rotate.unusualRequests, account.unknown],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const committed = await keyGrant(lab, username);
    await lab.commit(committed);
    await (await dut.ssh.logIn(committed.login)).close();

    const authorizedKeys = [{ authorizedKey: Buffer.from('AAAA-this-is-no-key'), keyType: KeyType.ED25519 }];
    const credentials = [{ account: username, authorizedKeys, ...newLabels() }];
    const rejection = await lab.offer({ request: { request: { case: 'credential', value: { credentials } } } });
    expectRejection(check(rotate.invalidKeepsOld, 'a malformed key'), rejection);
    await expectLogin(dut, check(rotate.invalidKeepsOld, 'the earlier key'), committed.login);

    const stranger = await keyGrant(lab, accounts.unusedName());
    const rotation = await orRefusal(lab.stage(stranger));
    if (rotation instanceof RpcError) check(account.unknown).observe(answerText(rotation));
    else {
      check(account.unknown).observe(`accepted, and the key is then ${fateOf(await admits(dut, stranger.login))}`);
      await rotation.abandon();
    }

    const report = async (subject: string, answer: string): Promise<void> =>
      check(rotate.unusualRequests, subject).observe(
        `${answer}; a committed key is then ${fateOf(await admits(dut, committed.login))}`,
      );
    await report(
      'finalize first, on the account stream',
      endingText(await dut.openRotation(ACCOUNT_ROTATION).finalize()),
    );
    await report('finalize first, on the host stream', endingText(await dut.openRotation(HOST_ROTATION).finalize()));
    await report('no member, on the account stream', answerText(await lab.offer({ request: {} })));

    const foreignKey = (await SshKeyPair.generate('ed25519')).blob;
    const hostChanges: Record<string, HostChange> = {
      'no member, on the host stream': { forms: [{}] },
      'an empty CA list': caChange(),
      'an empty artifact list': serverKeysChange(),
      'an empty method list': methodsChange([]),
      'a certificate for a key that the host lacks': serverKeysChange({
        certificate: (await lab.newHostAuthority()).certify('host', foreignKey, dut.config.ssh.host),
      }),
    };
    for (const [subject, change] of Object.entries(hostChanges)) {
      const answer = await orRefusal(lab.host.send(change));
      // With no host key left there is no handshake, which is an effect like any other.
      await report(subject, answerText(answer)).catch((error: unknown) => {
        if (!(error instanceof ConnectionError) || answer instanceof RpcError) throw error;
        check(rotate.unusualRequests, subject).observe(`accepted; then ${error.message}`);
      });
      await lab.host.cancel();
    }
  },
);
