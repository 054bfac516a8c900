import { inSeconds } from '../../harness/kit/basics.js';
import { answerText, CALLS, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotTried, orSkip, Skip, skipping } from '../../harness/kit/journey.js';
import type { Site } from '../certz/tools/site.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { reportIdleRotation } from '../common/idle-rotation.js';
import { labelsOf } from '../common/policy-frame.js';
import { TEST_PROFILE } from './cases/stream-cases.js';
import { authz } from './requirements.js';
import { spiffeClient } from './tools/certificate-calls.js';
import { AuthzFrame } from './tools/frame.js';
import { permitted, POLICY_R, ruleFor } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';

const { rotate, version, enforce, profile } = authz;

export default journey(
  'Authz-X7',
  {
    title: 'Undefined corners',
    needs: ['authz'],
    requirements: [profile.named, enforce.openStreams, version.history, rotate.finalizeTimeout],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const { byCertificate } = await RealCalls.prepare(frame, []);

    const rolledBack = frame.allowAll();
    await frame.offer(rolledBack);
    check(version.history, 'a version that was rolled back').observe(
      answerText(await frame.offer(frame.policyOf(POLICY_R, labelsOf(rolledBack)))),
    );

    // A named profile cannot be deleted, so it is never finalized.
    const named = frame.allowAll();
    const begun = await orRefusal(frame.stageInProfile(TEST_PROFILE, named));
    if (begun instanceof RpcError) check(profile.named).observe(answerText(begun));
    else {
      const decides = await orSkip(frame.decides(named));
      check(profile.named).observe(
        decides instanceof Skip
          ? 'accepted'
          : `accepted; the default policy's decisions ${decides ? 'change' : 'stay'}`,
      );
      await begun.abandon();
    }

    await skipping(check, [enforce.openStreams], () => reportOpenStream(frame, byCertificate?.site));
    await reportIdleRotation(context, check(rotate.finalizeTimeout), () => frame.stage(frame.allowAll()));

    const limit = frame.missingConsent;
    const report = check(version.history, 'a superseded version');
    if (limit) return report.skip(limit);
    const superseded = frame.allowAll();
    for (const policy of [superseded, frame.allowAll()]) await frame.commit(policy);
    report.observe(answerText(await frame.offer(frame.policyOf(POLICY_R, labelsOf(superseded)))));
  },
);

async function reportOpenStream(frame: AuthzFrame, site: Site | undefined): Promise<void> {
  const { dut, check } = frame;
  if (!site) throw new NotTried('it needs a spare gRPC server that trusts a test CA (profile.certz.servers)');
  const connection = site.server.connect({ identity: await spiffeClient(dut, 'subscriber'), logsIn: false });
  const allowing = await frame.stageAsSetUp(frame.allowAll([permitted('subscriber', CALLS.gnmiGet)]));
  const subscription = await orRefusal(HeldSubscription.open(dut, connection));
  await allowing.abandon();
  if (subscription instanceof RpcError && frame.overlay) throw frame.hiddenByOverlay();
  if (subscription instanceof RpcError)
    throw new NotTried('a subscription is turned away even under a policy that allows it');
  await frame.within({ allow: [], deny: [ruleFor('subscriber', '/gnmi.gNMI/Subscribe')] }, async () => {
    const watchMs = dut.deadlines.quiet * 10;
    check(enforce.openStreams).observe(
      (await subscription.ending(watchMs)) ?? `still open after ${inSeconds(watchMs)}`,
    );
  });
}
