import { status } from '@grpc/grpc-js';
import { answerText, orRefusal } from '../../harness/clients/grpc/errors.js';
import { expectRejection, isAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { accepted } from './blame.js';
import { newGrant } from './grants.js';
import { caChange } from './host-changes.js';
import { Lab } from './lab.js';
import { expectLogin } from './logins.js';
import { credentialz } from './requirements.js';
import { establish, supersede, workingWitness } from './working-logins.js';

const { reuseRejected, forceOverwrite, reuseScope } = credentialz.version;

const ON_HOST = 'the current version on the host stream';

export default journey(
  'Credentialz-X4',
  { title: 'Version reuse', needs: ['credentialz', 'ssh'], requirements: [reuseRejected, forceOverwrite, reuseScope] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const hasRule = implementsGnsi(dut.profile, '1.7.0');
    const ruled = [reuseRejected, forceOverwrite];
    if (!hasRule)
      for (const row of ruled) check(row).doesNotApply('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');

    await lab.part([...(hasRule ? ruled : []), reuseScope], async () => {
      const kind = await workingWitness(lab);
      const username = await lab.newAccount();
      const older = await establish(lab, kind, username);
      const current = await newGrant(lab, kind, username);
      await supersede(lab, older, current);

      const answer = await lab.offer(await newGrant(lab, kind, username, current.labels));
      let latest = current;
      if (hasRule) {
        if (expectRejection(check(reuseRejected), answer, status.ALREADY_EXISTS))
          await expectLogin(dut, check(reuseRejected, `the committed ${kind}`), current.login);
        latest = await newGrant(lab, kind, username, current.labels);
        const forced = lab.commit({ request: { request: latest.request.request, forceOverwrite: true } });
        if (await isAccepted(check(forceOverwrite), forced))
          await expectLogin(dut, check(forceOverwrite), latest.login);
        else latest = current;
      } else check(reuseScope, 'the current version').observe(answerText(answer));

      const cases = {
        'unchanged material under a new version': latest.relabelled(),
        "another account's version": await newGrant(lab, kind, await lab.newAccount(), current.labels),
        'an older version': await newGrant(lab, kind, username, older.labels),
      };
      for (const [subject, change] of Object.entries(cases))
        check(reuseScope, subject).observe(answerText(await lab.offer(change)));
    });
    await lab.part([reuseScope], () => reportHostReuse(lab), ON_HOST);
  },
);

async function reportHostReuse(lab: Lab): Promise<void> {
  if (lab.hostLimit) throw lab.hostLimit;
  const change = caChange(await lab.newAuthority());
  await accepted(credentialz.ca.login, 'a CA set', lab.applyToHost(change));
  lab.check(reuseScope, ON_HOST).observe(answerText(await orRefusal(lab.host.send(change))));
}
