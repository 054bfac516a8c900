import { CALLS } from '../../harness/kit/grpc.js';
import { journey, NotTried, orSkip, shown, skipping } from '../../harness/kit/journey.js';
import type { Server } from '../certz/tools/server.js';
import { counterPaths, judgeRises, risesOf } from '../common/counters.js';
import { echoOf, judgeEchoIfReported } from '../common/labels.js';
import { sight } from '../common/leaves.js';
import { managementServerName, NO_MANAGEMENT_NAME } from '../common/management-server.js';
import { labelled } from '../common/policy-frame.js';
import { authz } from './requirements.js';
import { spareSite } from './tools/certificate-calls.js';
import { AuthzFrame, POLICY_LEAVES } from './tools/frame.js';
import { POLICY_N, ROLE_POLICY } from './tools/policies.js';
import { countersPath, judgeCounts } from './tools/rpc-counters.js';

const { telemetry } = authz;

// The suite reads the counters over gNMI, so it measures an RPC that it does not use itself.
const { gnoiTime } = CALLS;

export default journey(
  'Authz-X6',
  { title: 'Telemetry', needs: ['authz'], allow: ['policies'], requirements: [telemetry.policy, telemetry.counters] },
  async (context) => {
    const { dut, check } = context;
    const site = await spareSite(context, 'one');
    const frame = await AuthzFrame.open(context);
    const policy = frame.policyOf(ROLE_POLICY);
    await frame.establish(policy);
    await frame.judgeTelemetry(policy);

    const cancelled = frame.policyOf(POLICY_N);
    const rotation = await frame.stageAsSetUp(cancelled);
    const { value } = await sight(dut, `${POLICY_LEAVES}version`);
    check(telemetry.policy, 'the version during a rotation').observe(
      value === cancelled.version ? "the upload's" : value === policy.version ? "the finalized policy's" : shown(value),
    );
    await rotation.abandon();
    await frame.offer(labelled('not JSON'));
    if ((await orSkip(frame.comesToDecide(policy))) === true) await frame.judgeTelemetry(policy);

    await skipping(check, [telemetry.counters], () => judgeCounters(frame, site?.server));
  },
);

async function judgeCounters(frame: AuthzFrame, spare: Server | undefined): Promise<void> {
  const { dut, check } = frame;
  const [own, server] = [await frame.ownCalls(), await managementServerName(dut, 'gnoi')];
  if (!own.served.includes(gnoiTime)) throw new NotTried(`${gnoiTime.rpc} is not served`);
  if (server === undefined) throw new NotTried(NO_MANAGEMENT_NAME);
  const counters = countersPath(server, gnoiTime.rpc);
  let haveRisen = true;
  for (const [event, calls] of Object.entries({ 'access-accept': [], 'access-reject': [gnoiTime] })) {
    await frame.commit(frame.denyingTester(calls));
    const call = async (): Promise<boolean> => (await own.denied(dut, [gnoiTime])).length === calls.length;
    await dut.eventually(call, Boolean);
    const rises = await risesOf(dut, counterPaths(counters, event), call);
    judgeRises(check, telemetry.counters, rises);
    haveRisen &&= rises?.every(({ hasRisen }) => hasRisen) ?? false;
  }
  judgeEchoIfReported(check, telemetry.counters, await echoOf(dut, `${counters}/name`, gnoiTime.rpc));
  if (haveRisen) await judgeCounts(frame, spare);
}
