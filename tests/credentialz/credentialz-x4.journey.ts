import { implementsGnsi } from '../../harness/kit/device.js';
import { answerText, orRefusal } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { accepted } from './tools/blame.js';
import { newGrant } from './tools/grants.js';
import { caChange } from './tools/host-changes.js';
import { Lab } from './tools/lab.js';
import { PLACES, Roster } from './tools/roster.js';
import { judgeForcedFinalize, judgeFreshVersions, judgeReuse } from './tools/versions.js';
import { establish, supersede, workingWitness } from './tools/working-logins.js';

const { reuseRejected, forceOverwrite, forceOnFinalize, freshAccepted, reuseScope } = credentialz.version;
const RULED = [reuseRejected, forceOverwrite, forceOnFinalize];

const ON_HOST = 'the current version on the host stream';

export default journey(
  'Credentialz-X4',
  { title: 'Version reuse', needs: ['credentialz', 'ssh'], requirements: [...RULED, freshAccepted, reuseScope] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const hasRule = implementsGnsi(dut.profile, '1.7.0');
    if (hasRule)
      await lab.part(RULED, async () => {
        const roster = await Roster.open(lab, [reuseRejected, forceOverwrite]);
        await roster.fill(PLACES);
        await judgeReuse(roster);
        await judgeForcedFinalize(roster);
      });
    else for (const row of RULED) check(row).doesNotApply('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');
    await lab.part([freshAccepted, reuseScope], () => tryOtherVersions(lab, hasRule));
    await lab.part([reuseScope], () => reportHostReuse(lab), ON_HOST);
  },
);

async function tryOtherVersions(lab: Lab, hasRule: boolean): Promise<void> {
  const kind = await workingWitness(lab);
  const username = await lab.newAccount();
  const older = await establish(lab, kind, username);
  const current = await newGrant(lab, kind, username);
  await supersede(lab, older, current);
  await lab.part([freshAccepted], () => judgeFreshVersions(lab, kind, current));

  const cases = {
    ...(!hasRule && { 'the current version': await newGrant(lab, kind, username, current.labels) }),
    'unchanged material under a new version': current.relabelled(),
    "another account's version": await newGrant(lab, kind, await lab.newAccount(), current.labels),
    'an older version': await newGrant(lab, kind, username, older.labels),
  };
  for (const [subject, change] of Object.entries(cases))
    lab.check(reuseScope, subject).observe(answerText(await lab.offer(change)));
}

async function reportHostReuse(lab: Lab): Promise<void> {
  if (lab.hostLimit) throw lab.hostLimit;
  const change = caChange(await lab.newAuthority());
  await accepted(credentialz.ca.login, 'a CA set', lab.applyToHost(change));
  lab.check(reuseScope, ON_HOST).observe(answerText(await orRefusal(lab.host.send(change))));
}
