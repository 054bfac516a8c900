import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import {
  journey,
  NotApplicable,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  skipping,
  type Requirement,
} from '../../harness/kit/journey.js';
import { SshKeyPair } from '../../harness/kit/ssh.js';
import { IDENTITY } from './cases/hiba-cases.js';
import { credentialz } from './requirements.js';
import { requireUnbroken } from './tools/basics.js';
import { orDeclined } from './tools/blame.js';
import { newGrant, newPrincipal, principalGrant, type Grant } from './tools/grants.js';
import { judgeGrants } from './tools/hiba-matching.js';
import {
  byGrantAlone,
  hibaOn,
  identify,
  prepareHiba,
  requireGrants,
  skipFor,
  tryHibaOn,
  turnHibaOff,
  type HibaSite,
} from './tools/hiba-site.js';
import { DOMAIN, grant, hostArtifact, OTHER_DOMAIN } from './tools/hiba.js';
import { hibaOffChange, methodsChange, serverKeysChange } from './tools/host-changes.js';
import { requireHostChanges } from './tools/host-draft.js';
import { certificateLogin, Lab } from './tools/lab.js';
import { admits, comesToAdmit, expectLogin, expectRefusal, expectWithdrawal, fateOf } from './tools/logins.js';
import { trust } from './tools/working-certificates.js';
import { commitGrant, establishWitness, refusedLogin, workingWitness } from './tools/working-logins.js';

const { grantAccepted, mismatchRefused, lastCertificate, disable, withPrincipalList } = credentialz.hiba;

export default journey(
  'Credentialz-X13',
  {
    title: 'HIBA matching',
    needs: ['credentialz', 'ssh'],
    requirements: [grantAccepted, mismatchRefused, lastCertificate, disable, withPrincipalList],
  },
  async (context) => {
    requireHostChanges(context);
    const lab = new Lab(context);
    await judgeMatching(lab).finally(() => lab.endHostChanges(mismatchRefused));
  },
);

async function judgeMatching(lab: Lab): Promise<void> {
  const { dut, check } = lab;
  requireUnbroken(dut, 'HIBA grant');
  const username = await lab.newAccount();
  const control = await orSkip(establishWitness(lab, username));
  const site = await prepareHiba(lab, username);
  const matching = byGrantAlone(site);

  await identify(lab, site, DOMAIN, IDENTITY);
  const rejection = await tryHibaOn(lab, site);
  if (rejection) throw skipFor(rejection);
  await requireGrants(lab, site);

  const areDomainsCompared = await judgeGrants(lab, site);

  await skipping(check, [lastCertificate], async () => {
    if (!areDomainsCompared) throw restingOn(mismatchRefused, 'the device does not compare domains');
    await judgeLastCertificate(lab, site);
  });

  await lab.part([disable], async () => {
    await identify(lab, site, DOMAIN);
    if (!(await comesToAdmit(dut, matching))) throw new NotTried('the grant no longer worked beforehand');
    if (!lab.hostLimit) await disturbHiba(lab, site, !(control instanceof Skip));
    await turnHibaOff(lab, site);
    if (control instanceof Skip) throw control;
    await expectRefusal(dut, check(disable), matching, control.login);
  });
  await lab.part([withPrincipalList], () => reportBothOrders(lab, site));
}

/** Other commits, and a cancelled request to turn it off, have to leave it on. */
async function disturbHiba(lab: Lab, site: HibaSite, hasWitness: boolean): Promise<void> {
  const { dut, host } = lab;
  const { othersKept, settingsRollback } = credentialz.rotate;
  const steps: [Requirement, string, () => Promise<unknown>][] = [
    [othersKept, 'a commit of a CA set', () => trust(lab, site.ca)],
    [
      othersKept,
      'a commit of methods',
      async () => orRefusal(lab.applyToHost(methodsChange(await dut.ssh.offeredMethods()))),
    ],
    [
      settingsRollback,
      'a cancel of the tool UNSPECIFIED',
      () => host.sendAll([hibaOffChange()]).then(() => host.cancel()),
    ],
  ];
  // Only principal lists are ruled out beside HIBA.
  if (hasWitness)
    steps.push([
      othersKept,
      "a commit of an account's credential",
      async () => commitGrant(lab, await newGrant(lab, await workingWitness(lab), await lab.newAccount())),
    ]);
  for (const [row, name, step] of steps) {
    await step();
    if (!(await comesToAdmit(dut, byGrantAlone(site)))) throw refusedLogin(row, `a grant alone, after ${name}`);
  }
}

async function judgeLastCertificate(lab: Lab, site: HibaSite): Promise<void> {
  const { dut, check } = lab;
  const { ca, hostKey } = site;
  const pair = await SshKeyPair.generate(hostKey.pair.kind === 'ecdsa-p256' ? 'ed25519' : 'ecdsa-p256');
  dut.secrets.add(pair.privateText);
  const twoCertificates = serverKeysChange(
    hostArtifact(lab, ca, hostKey, DOMAIN),
    hostArtifact(lab, ca, { ...hostKey, pair }, OTHER_DOMAIN),
  );
  const answer = await orDeclined(lab.applyToHost(twoCertificates));
  if (answer instanceof RpcError)
    throw new NotApplicable(`the device rejects two host certificates: ${answer.summary}`);
  const forLast = byGrantAlone(site, OTHER_DOMAIN);
  if (await expectLogin(dut, check(lastCertificate, "the last certificate's domain"), forLast))
    await expectWithdrawal(dut, check(lastCertificate, "the first certificate's domain"), byGrantAlone(site), forLast);
}

async function reportBothOrders(lab: Lab, site: HibaSite): Promise<void> {
  const { dut, check, hostLimit } = lab;
  const { ca } = site;
  requireUnbroken(dut, 'HIBA off');
  const username = await lab.newAccount();
  async function outcome(answer: unknown, listed: Grant): Promise<string> {
    if (answer instanceof RpcError) return answerText(answer);
    const granted = certificateLogin(ca, username, newPrincipal(), grant({ domain: DOMAIN }));
    return `accepted; the listed principal is ${fateOf(await admits(dut, listed.login))}, and a grant is ${fateOf(await admits(dut, granted))}`;
  }

  const toolFirst = check(withPrincipalList, 'the tool, then a list');
  if (hostLimit) toolFirst.skip(hostLimit);
  else {
    await tryHibaOn(lab, site);
    const listed = principalGrant(ca, username);
    toolFirst.observe(await outcome(await orRefusal(lab.commit(listed)), listed));
    await orRefusal(lab.applyToHost(hibaOffChange()));
  }

  const listFirst = check(withPrincipalList, 'a list, then the tool');
  const listed = principalGrant(ca, username);
  await commitGrant(lab, listed);
  await trust(lab, ca);
  await identify(lab, site, DOMAIN);
  listFirst.observe(await outcome(await orRefusal(lab.host.send(hibaOn(site))), listed));
}
