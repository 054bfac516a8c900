import { journey, orSkip } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { charge, orDeclined } from './tools/blame.js';
import { byGrantAlone, identify, requireGrants, tryHibaOn, turnHibaOff } from './tools/hiba-site.js';
import {
  changingHost,
  judgeRefusalWithoutIdentity,
  judgeRejectsWithoutControl,
  judgeTool,
  prepareAccountAndCa,
} from './tools/hiba-steps.js';
import { DOMAIN, grant } from './tools/hiba.js';
import { methodsChange } from './tools/host-changes.js';
import { certificateLogin, keyLogin, Lab } from './tools/lab.js';
import { comesToAdmit, comesToRefuse, expectLogin } from './tools/logins.js';
import { HOST_LABEL_ROWS, judgeAccepts, judgeLabels, judgeRejects } from './tools/telemetry.js';

const { rotate, hiba, telemetry } = credentialz;
const LOGIN_ROWS = [hiba.grantAccepted, hiba.noIdentityRefused, telemetry.accessAccepts, telemetry.accessRejects];

export default journey(
  'Credentialz-5',
  {
    title: 'Hiba Authentication',
    needs: ['credentialz', 'ssh'],
    requirements: [
      rotate.response,
      hiba.grantAccepted,
      hiba.noIdentityRefused,
      hiba.toolAccepted,
      ...HOST_LABEL_ROWS,
      telemetry.accessAccepts,
      telemetry.accessRejects,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context, rotate.response);
    // The label rows need consent to finalize, so their skip has to name that.
    if (lab.hostLimit) charge(check, HOST_LABEL_ROWS, lab.hostLimit);

    await changingHost(lab, async () => {
      // 1. Create an account, trust a new CA, and sign a user certificate with a grant for the domain.
      const site = await prepareAccountAndCa(lab);
      const { username, ca } = site;
      // Without HIBA this one is admitted and a grant alone is refused, so neither check passes for want of it.
      const ownName = certificateLogin(ca, username, username, grant({ domain: DOMAIN }));

      // 2. Allow PUBKEY alone. Credentialz-2 judges a device that rejects it.
      await orDeclined(lab.applyToHost(methodsChange(['publickey'])));

      // 3. Turn HIBA on while the host's certificate bears no identity.
      await identify(lab, site);
      const workedWithoutHiba = await comesToAdmit(dut, ownName);
      const earlyRejection = await tryHibaOn(lab, site);

      // 4. Try the user certificate. Its refusal counts as a reject.
      const wasRefused = !earlyRejection && (await comesToRefuse(dut, ownName));
      if (wasRefused) await judgeRejectsWithoutControl(lab, ownName);

      // 5. Send a host certificate with the identity. HIBA has to be accepted by now, and telemetry shows the labels.
      const withIdentity = await identify(lab, site, DOMAIN);
      judgeTool(lab, earlyRejection && (await tryHibaOn(lab, site)));
      if (!lab.hostLimit) await judgeLabels(lab, withIdentity, HOST_LABEL_ROWS);

      // 6. The grant logs in, whatever the certificate's principal.
      const failure = await orSkip(requireGrants(lab, site));
      if (failure) return charge(check, LOGIN_ROWS, failure);
      await expectLogin(dut, check(hiba.grantAccepted, 'with another principal'), byGrantAlone(site));
      await expectLogin(dut, check(hiba.grantAccepted, "with the account's name as principal"), ownName);

      // 7. With that as the control, the try of step 4 has to have been refused.
      if (earlyRejection)
        check(hiba.noIdentityRefused).doesNotApply('the device does not turn HIBA on without an identity');
      else await judgeRefusalWithoutIdentity(lab, site, { wasRefused, workedWithoutHiba });

      // 8. The counters follow a login and a refusal.
      await judgeAccepts(lab, ownName);
      await judgeRejects(lab, keyLogin(username, ca.key), ownName);

      // Credentialz-X13 judges this. Here it only tells later journeys whether HIBA is still on.
      if (!lab.hostLimit) await orSkip(turnHibaOff(lab, site));
    });
  },
);
