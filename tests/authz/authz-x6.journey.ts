import { shown } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { counterPaths, judgeRises, risesOf } from '../common/counters.js';
import { serverPath } from '../common/grpc-servers.js';
import { echoOf, judgeEchoIfReported } from '../common/labels.js';
import { labelled } from '../common/policy-frame.js';
import { AuthzFrame, POLICY_LEAVES } from './frame.js';
import { permitted, POLICY_N, ROLE_POLICY } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

const { telemetry } = authz;

// The suite reads the counters over gNMI, so it measures an RPC that it does not use itself.
const { gnoiTime } = CALLS;
const EVENTS = { 'access-accept': 'gnoi-time', 'access-reject': 'deny-all' };

export default journey(
  'Authz-X6',
  { title: 'Telemetry', needs: ['authz'], allow: ['policies'], requirements: [telemetry.policy, telemetry.counters] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.open(context);
    const calls = await RealCalls.prepare(
      frame,
      Object.values(EVENTS).map((role) => permitted(role, gnoiTime)),
    );
    const policy = frame.policyOf(ROLE_POLICY);
    await frame.establish(policy);
    await frame.judgeTelemetry(policy);

    const cancelled = frame.policyOf(POLICY_N);
    const rotation = await frame.stage(cancelled);
    const { value } = await dut.gnmi.leaf(`${POLICY_LEAVES}version`);
    check(telemetry.policy, 'the version during a rotation').observe(
      value === cancelled.version ? "the upload's" : value === policy.version ? "the finalized policy's" : shown(value),
    );
    await rotation.abandon();
    await frame.offer(labelled('not JSON'));
    if (await frame.comesToDecide(policy)) await frame.judgeTelemetry(policy);

    const { site } = calls;
    if (typeof site === 'string') return check(telemetry.counters).skip(calls.whyNothing);
    const counters = `${serverPath(site.server.name ?? '')}/authz-policy-counters/rpcs/rpc[name=${gnoiTime.rpc}]/state`;
    for (const [event, role] of Object.entries(EVENTS)) {
      const cell = { role, call: gnoiTime, isPermitted: event === 'access-accept' };
      const call = async (): Promise<boolean> =>
        (await calls.tellingOutcomes([cell]))[0]?.isAdmitted === cell.isPermitted;
      judgeRises(check, telemetry.counters, await risesOf(dut, counterPaths(counters, event), call));
    }
    judgeEchoIfReported(check, telemetry.counters, await echoOf(dut, `${counters}/name`, gnoiTime.rpc));
  },
);
