import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { isAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { NotTried } from '../../harness/support/errors.js';
import { keyGrant, newPrincipal, principalGrant, type Grant } from './grants.js';
import { DOMAIN, grant, hostArtifact, turnHibaOn } from './hiba.js';
import { caChange, hibaChange, serverKeysChange } from './host-changes.js';
import type { Authority, Key } from './keys.js';
import { certificateLogin, Lab } from './lab.js';
import { admits, comesToAdmit, expectLogin, expectRefusal, expectWithdrawal, fateOf } from './logins.js';
import { credentialz } from './requirements.js';

const { mismatchRefused, lastCertificate, disable, withPrincipalList } = credentialz.hiba;

const OTHER_DOMAIN = 'example.net';

export default journey(
  'Credentialz-X13',
  {
    title: 'HIBA matching',
    needs: ['credentialz', 'ssh'],
    requirements: [mismatchRefused, lastCertificate, disable, withPrincipalList],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const control = await keyGrant(lab, username);
    await lab.commit(control);
    const [ca, hostKey] = [await lab.newAuthority(), await lab.newKey('host')];
    const byGrantAlone = (domain: string): SshCredential =>
      certificateLogin(ca, username, newPrincipal(), grant({ domain }));
    const matching = byGrantAlone(DOMAIN);

    await lab.applyToHost(caChange(ca), serverKeysChange(hostArtifact(lab, ca, hostKey, DOMAIN)));
    await turnHibaOn(lab);
    if (!(await comesToAdmit(dut, matching))) {
      throw new NotTried(
        `a certificate with a matching grant is refused${lab.hostLimit ? ` before finalize, which ${lab.hostLimit}` : ''}`,
      );
    }

    const mismatches = {
      'no grant': {},
      'another domain': grant({ domain: OTHER_DOMAIN }),
      'another role': grant({ domain: DOMAIN, role: 'someone-else' }),
      'a key that the identity lacks': grant({ domain: DOMAIN, location: 'lab' }),
    };
    let areDomainsCompared = true;
    for (const [subject, extensions] of Object.entries(mismatches)) {
      const isRefused = await expectRefusal(
        dut,
        check(mismatchRefused, subject),
        certificateLogin(ca, username, username, extensions),
        matching,
      );
      if (subject === 'another domain') areDomainsCompared = isRefused;
    }

    const secondKey = {
      ...hostKey,
      pair: await SshKeyPair.generate(hostKey.pair.kind === 'ecdsa-p256' ? 'ed25519' : 'ecdsa-p256'),
    };
    dut.secrets.add(secondKey.pair.privateText);
    const twoCertificates = serverKeysChange(
      hostArtifact(lab, ca, hostKey, DOMAIN),
      hostArtifact(lab, ca, secondKey, OTHER_DOMAIN),
    );
    const rejection = await orRefusal(lab.applyToHost(twoCertificates));
    const forLast = byGrantAlone(OTHER_DOMAIN);
    if (rejection) check(lastCertificate).skip(`the device rejects two host certificates: ${rejection.summary}`);
    else if (!areDomainsCompared) check(lastCertificate).skip('the device does not compare domains');
    else if (await expectLogin(dut, check(lastCertificate, "the last certificate's domain"), forLast)) {
      await expectWithdrawal(dut, check(lastCertificate, "the first certificate's domain"), matching, forLast);
    }

    await lab.applyToHost(serverKeysChange(hostArtifact(lab, ca, hostKey, DOMAIN)));
    if (!(await comesToAdmit(dut, matching))) check(disable).skip('the grant no longer worked beforehand');
    else if (await isAccepted(check(disable), lab.applyToHost(hibaChange(false))))
      await expectWithdrawal(dut, check(disable), matching, control.login);
    await lab.host.cancel();

    await reportBothOrders(lab, ca, hostKey);
  },
);

async function reportBothOrders(lab: Lab, ca: Authority, hostKey: Key): Promise<void> {
  const { dut, check, hostLimit } = lab;
  const username = await lab.accounts.createBare();
  async function outcome(answer: unknown, listed: Grant): Promise<string> {
    if (answer instanceof RpcError) return answerText(answer);
    const granted = certificateLogin(ca, username, newPrincipal(), grant({ domain: DOMAIN }));
    return `accepted; the listed principal is ${fateOf(await admits(dut, listed.login))}, and a grant is ${fateOf(await admits(dut, granted))}`;
  }

  const toolFirst = check(withPrincipalList, 'the tool, then a list');
  if (hostLimit) toolFirst.skip(hostLimit);
  else {
    await turnHibaOn(lab);
    const listed = principalGrant(ca, username);
    toolFirst.observe(await outcome(await orRefusal(lab.commit(listed)), listed));
    await orRefusal(lab.applyToHost(hibaChange(false)));
  }

  const listFirst = check(withPrincipalList, 'a list, then the tool');
  const listed = principalGrant(ca, username);
  const rejection = await orRefusal(lab.commit(listed));
  if (rejection) return listFirst.skip(rejection.message);
  await lab.applyToHost(caChange(ca), serverKeysChange(hostArtifact(lab, ca, hostKey, DOMAIN)));
  listFirst.observe(await outcome(await orRefusal(lab.host.send(hibaChange(true))), listed));
  await lab.host.cancel();
}
