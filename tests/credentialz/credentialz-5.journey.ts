import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { newPrincipal } from './grants.js';
import { DOMAIN, grant, hostArtifact, turnHibaOn } from './hiba.js';
import { caChange, hibaChange, serverKeysChange } from './host-changes.js';
import { certificateLogin, keyLogin, Lab } from './lab.js';
import { admits, comesToAdmit, expectLogin, fateOf } from './logins.js';
import { credentialz } from './requirements.js';
import { HOST_LABEL_ROWS, judgeAccepts, judgeLabels, judgeRejects } from './telemetry.js';

const { rotate, hiba, telemetry } = credentialz;

export default journey(
  'Credentialz-5',
  {
    title: 'Hiba Authentication',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      hiba.grantAccepted,
      hiba.noIdentityRefused,
      ...HOST_LABEL_ROWS,
      telemetry.accessAccepts,
      telemetry.accessRejects,
    ],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context, rotate.response);
    const username = await accounts.createBare();
    const [ca, hostKey] = [await lab.newAuthority(), await lab.newKey('host')];
    // Without HIBA the first would be admitted and the second refused, so neither check passes for want of it.
    const ownName = certificateLogin(ca, username, username, grant({ domain: DOMAIN }));
    const otherName = certificateLogin(ca, username, newPrincipal(), grant({ domain: DOMAIN }));

    await lab.applyToHost(caChange(ca), serverKeysChange(hostArtifact(lab, ca, hostKey)));
    const workedWithoutHiba = await comesToAdmit(dut, ownName);
    const rejection = await orRefusal(lab.applyToHost(hibaChange(true)));
    const noIdentity = lab.onHost(check(hiba.noIdentityRefused));
    if (rejection) noIdentity.skip(`the device does not turn HIBA on without an identity: ${rejection.summary}`);
    else if (!workedWithoutHiba) noIdentity.skip('the certificate was refused before HIBA was turned on');
    else {
      const isAdmitted = await dut.ssh.retry(
        () => admits(dut, ownName),
        (admitted) => !admitted,
      );
      noIdentity.holds(!isAdmitted, 'refused', fateOf(isAdmitted));
    }

    const withIdentity = serverKeysChange(hostArtifact(lab, ca, hostKey, DOMAIN));
    await lab.applyToHost(withIdentity);
    if (rejection) await turnHibaOn(lab);
    await expectLogin(dut, lab.onHost(check(hiba.grantAccepted, "with the account's name as principal")), ownName);
    await expectLogin(dut, lab.onHost(check(hiba.grantAccepted, 'with another principal')), otherName);

    await judgeLabels(lab, withIdentity, HOST_LABEL_ROWS);
    await judgeAccepts(lab, ownName);
    await judgeRejects(lab, keyLogin(username, ca.key), ownName);
    await lab.host.cancel();
  },
);
