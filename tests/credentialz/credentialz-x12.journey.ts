import { accountPlan, TEST_NAMES } from '../../harness/kit/device.js';
import { answerText, endingText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { ConnectionError, expectRejection, journey, NotTried, orSkip, Skip } from '../../harness/kit/journey.js';
import { ACCOUNT_ROTATION, SshKeyPair } from '../../harness/kit/ssh.js';
import { INVALID_ENTRIES } from './cases/account-cases.js';
import { credentialz } from './requirements.js';
import { newGrant } from './tools/grants.js';
import { caChange, methodsChange, serverKeysChange, type HostChange } from './tools/host-changes.js';
import { Lab } from './tools/lab.js';
import { admits, expectLogin, fateOf } from './tools/logins.js';
import { commitAndTry, establishWitness, workingWitness } from './tools/working-logins.js';

const { rotate, account } = credentialz;

export default journey(
  'Credentialz-X12',
  {
    title: 'Invalid and unusual requests',
    needs: ['credentialz', 'ssh'],
    requirements: [rotate.invalidKeepsOld, rotate.unusualRequests, account.unknown],
  },
  async (context) => {
    const lab = new Lab(context);
    await lab.part([rotate.invalidKeepsOld], () => offerMalformedKey(lab));
    await lab.part([account.unknown], () => reportUnknownAccount(lab));

    const witness = await orSkip(lab.newAccount().then((username) => establishWitness(lab, username)));
    const report: Reporter = async (subject, answer) => {
      const effect =
        witness instanceof Skip
          ? ''
          : `; a committed ${witness.kind} is then ${fateOf(await admits(lab.dut, witness.login))}`;
      lab.check(rotate.unusualRequests, subject).observe(answer + effect);
    };
    await lab.part([rotate.unusualRequests], () => reportOnAccountStream(lab, report), 'the account stream');
    await lab.part([rotate.unusualRequests], () => reportOnHostStream(lab, report), 'the host stream');
  },
);

type Reporter = (subject: string, answer: string) => Promise<void>;

async function offerMalformedKey(lab: Lab): Promise<void> {
  const username = await lab.newAccount();
  const { grant, failure } = await commitAndTry(lab, 'key list', username);
  const rejection = await lab.offer(INVALID_ENTRIES['key list'].entry(username));
  if (!expectRejection(lab.check(rotate.invalidKeepsOld, 'a malformed key'), rejection)) return;
  const earlier = lab.check(rotate.invalidKeepsOld, 'the earlier key');
  if (failure) earlier.skip(failure);
  else await expectLogin(lab.dut, earlier, grant.login);
}

/** The device may make such an account, with the credential that is sent, so the suite has to be able to remove it. */
async function removableName({ dut, accounts, context }: Lab): Promise<string> {
  const username = TEST_NAMES.account.next();
  const plan = accountPlan(dut, accounts.recipeFor('admin'), { username });
  const description = `account ${username}, if the device made one`;
  const answer = await orRefusal(context.changes.prepare(dut, { ...plan, description }));
  if (!(answer instanceof RpcError)) return username;
  throw new NotTried(`the device might make such an account, and the way to remove one is ${answerText(answer)}`);
}

async function reportUnknownAccount(lab: Lab): Promise<void> {
  const stranger = await newGrant(lab, await workingWitness(lab), await removableName(lab));
  const rotation = await orRefusal(lab.stage(stranger));
  if (rotation instanceof RpcError) return lab.check(account.unknown).observe(answerText(rotation));
  const fate = fateOf(await admits(lab.dut, stranger.login));
  lab.check(account.unknown).observe(`accepted, and the ${stranger.kind} is then ${fate}`);
  await rotation.abandon();
}

async function reportOnAccountStream(lab: Lab, report: Reporter): Promise<void> {
  const { dut } = lab;
  await dut.services.require(ACCOUNT_ROTATION.method);
  await report(
    'finalize first, on the account stream',
    endingText(await dut.openRotation(ACCOUNT_ROTATION).finalize()),
  );
  await report('no member, on the account stream', answerText(await lab.offer({ request: {} })));
}

async function reportOnHostStream(lab: Lab, report: Reporter): Promise<void> {
  const { dut, check } = lab;
  await report('finalize first, on the host stream', endingText(await lab.host.finalizeNothing()));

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
    await lab.endHostChanges(rotate.unusualRequests);
  }
}
