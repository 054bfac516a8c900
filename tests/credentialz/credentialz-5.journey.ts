import { status } from '@grpc/grpc-js';
import { answerText, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotTried, orSkip, Skip, Unmet } from '../../harness/kit/journey.js';
import { credentialz } from './requirements.js';
import { charge, notLive, oneSided, orDeclined } from './tools/blame.js';
import {
  byGrantAlone,
  identify,
  prepareHiba,
  requireGrants,
  skipFor,
  tryHibaOn,
  turnHibaOff,
  type HibaSite,
} from './tools/hiba-site.js';
import { DOMAIN, grant, OTHER_DOMAIN } from './tools/hiba.js';
import { hibaOffChange, methodsChange, SSH_SERVER } from './tools/host-changes.js';
import { requireHostChanges } from './tools/host-draft.js';
import { certificateLogin, keyLogin, Lab } from './tools/lab.js';
import { admits, comesToAdmit, comesToRefuse, expectLogin, fateOf } from './tools/logins.js';
import { HOST_LABEL_ROWS, judgeAccepts, judgeLabels, judgeLoginCounter, judgeRejects } from './tools/telemetry.js';
import { requireRefused } from './tools/working-logins.js';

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
      hiba.toolAccepted,
      ...HOST_LABEL_ROWS,
      telemetry.accessAccepts,
      telemetry.accessRejects,
    ],
  },
  async (context) => {
    const lab = new Lab(context, rotate.response);
    // They need more than the others do, so their skip has to name that.
    if (lab.hostLimit) charge(lab.check, HOST_LABEL_ROWS, lab.hostLimit);
    requireHostChanges(context);
    await judgeHiba(lab).finally(() => lab.endHostChanges(hiba.grantAccepted));
  },
);

async function judgeHiba(lab: Lab): Promise<void> {
  const { dut, check } = lab;
  const site = await prepare(lab);
  const { username, ca } = site;
  // Without HIBA this one is admitted and a grant alone is refused, so neither check passes for want of it.
  const ownName = certificateLogin(ca, username, username, grant({ domain: DOMAIN }));

  // As in the plan. Credentialz-2 judges a device that rejects it.
  await orDeclined(lab.applyToHost(methodsChange(['publickey'])));
  await identify(lab, site);
  const workedWithoutHiba = await comesToAdmit(dut, ownName);
  const earlyRejection = await tryHibaOn(lab, site);
  const wasRefused = !earlyRejection && (await comesToRefuse(dut, ownName));

  if (wasRefused)
    await judgeLoginCounter(
      lab,
      telemetry.accessRejects,
      `${SSH_SERVER}/counters`,
      'access-reject',
      async () => !(await admits(dut, ownName)),
    );

  const withIdentity = await identify(lab, site, DOMAIN);
  judgeTool(lab, earlyRejection && (await tryHibaOn(lab, site)));
  if (!lab.hostLimit) await judgeLabels(lab, withIdentity, HOST_LABEL_ROWS);
  const failure = await orSkip(requireGrants(lab, site));
  if (failure)
    return charge(
      check,
      [hiba.grantAccepted, hiba.noIdentityRefused, telemetry.accessAccepts, telemetry.accessRejects],
      failure,
    );
  await expectLogin(dut, check(hiba.grantAccepted, 'with another principal'), byGrantAlone(site));
  await expectLogin(dut, check(hiba.grantAccepted, "with the account's name as principal"), ownName);

  if (earlyRejection)
    check(hiba.noIdentityRefused).doesNotApply('the device does not turn HIBA on without an identity');
  else {
    // Where any grant will do, the missing identity is not the cause.
    const anyGrant = wasRefused
      ? undefined
      : await orSkip(requireRefused(dut, hiba.mismatchRefused, 'another domain', byGrantAlone(site, OTHER_DOMAIN)));
    const subject = workedWithoutHiba
      ? 'a certificate that worked without HIBA'
      : 'a certificate that works with an identity';
    oneSided(
      check(hiba.noIdentityRefused, subject),
      anyGrant ?? (lab.hostLimit && notLive(`${subject}, with HIBA on`, 'refused', 'admitted')),
    ).holds(wasRefused, 'refused', fateOf(!wasRefused));
  }

  await judgeAccepts(lab, ownName);
  await judgeRejects(lab, keyLogin(username, ca.key), ownName);
  // Credentialz-X13 judges this. Here it only tells later journeys whether HIBA is still on.
  if (!lab.hostLimit) await orSkip(turnHibaOff(lab, site));
}

/** Where a fault keeps HIBA from being set up, the device may still say that it has none. */
async function prepare(lab: Lab): Promise<HibaSite> {
  const site = await orSkip(lab.newAccount().then((username) => prepareHiba(lab, username)));
  if (!(site instanceof Skip)) return site;
  if (!(site instanceof Unmet)) throw site;
  await lab.host.cancel();
  const answer = await orDeclined(lab.host.send(hibaOffChange()));
  await lab.host.cancel();
  if (answer instanceof RpcError && answer.code === status.UNIMPLEMENTED) judgeTool(lab, answer);
  throw site;
}

/** A rejection ends the journey. */
function judgeTool({ check }: Lab, rejection: RpcError | undefined): void {
  const skip = rejection && skipFor(rejection);
  if (!(skip instanceof NotTried)) check(hiba.toolAccepted).holds(!rejection, 'accepted', answerText(rejection));
  if (skip) throw skip;
}
