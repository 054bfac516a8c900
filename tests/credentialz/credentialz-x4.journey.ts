import { status } from '@grpc/grpc-js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection, requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { NotTried } from '../../harness/support/errors.js';
import { keysChange } from './account-changes.js';
import { caChange } from './host-changes.js';
import { keyLogin, Lab } from './lab.js';
import { expectLogin } from './logins.js';
import { credentialz } from './requirements.js';

const { reuseRejected, forceOverwrite, reuseScope } = credentialz.version;

export default journey(
  'Credentialz-X4',
  { title: 'Version reuse', needs: ['credentialz', 'ssh'], requirements: [reuseRejected, forceOverwrite, reuseScope] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const [username, other] = [await accounts.createBare(), await accounts.createBare()];
    const [key, newKey] = [await lab.newKey(), await lab.newKey()];
    const [older, current] = [keysChange({ [username]: [newKey] }), keysChange({ [username]: [key] })];
    await lab.commit(older);
    await lab.commit(current);

    const cases = {
      'an older version': keysChange({ [username]: [newKey] }, older.labels),
      "another account's version": keysChange({ [other]: [newKey] }, current.labels),
      'unchanged material under a new version': keysChange({ [username]: [key] }),
    };
    const reuse = keysChange({ [username]: [newKey] }, current.labels);
    const answer = await lab.offer(reuse);
    for (const [subject, change] of Object.entries(cases))
      check(reuseScope, subject).observe(answerText(await lab.offer(change)));
    await reportHostReuse(lab);

    if (!implementsGnsi(dut.profile, '1.7.0')) {
      check(reuseScope, 'the current version').observe(answerText(answer));
      throw new NotTried('the rule came with gNSI v1.7.0 (profile.gnsiVersion)');
    }
    if (expectRejection(check(reuseRejected), answer, status.ALREADY_EXISTS)) {
      await expectLogin(dut, check(reuseRejected, 'the committed key'), keyLogin(username, key));
    }
    await requireAccepted(
      check(forceOverwrite),
      lab.commit({ request: { request: reuse.request.request, forceOverwrite: true } }),
    );
    await expectLogin(dut, check(forceOverwrite), keyLogin(username, newKey));
  },
);

async function reportHostReuse(lab: Lab): Promise<void> {
  const report = lab.check(reuseScope, 'the current version on the host stream');
  if (lab.hostLimit) return report.skip(lab.hostLimit);
  const ca = await orRefusal(lab.newAuthority());
  if (ca instanceof RpcError) return report.skip(ca.message);
  const change = caChange(ca);
  await lab.applyToHost(change);
  report.observe(answerText(await orRefusal(lab.host.send(change))));
  await lab.host.cancel();
}
