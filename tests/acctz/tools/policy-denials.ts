// Calls that a policy denies, beside the same calls before it. The uploads are visits too.
import { testText } from '../../../harness/kit/device.js';
import { wirePath } from '../../../harness/kit/gnmi.js';
import { CALLS, harmless, type AnyRotation, type HarmlessCall } from '../../../harness/kit/grpc.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { gNMI } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { AuthzFrame } from '../../authz/tools/frame.js';
import { descriptionPath } from '../../common/interfaces.js';
import { PathzFrame } from '../../pathz/tools/frame.js';
import { deny, describeRules, HOSTNAME, READ, WRITE } from '../../pathz/tools/policies.js';
import { STREAMING_CALLS } from '../cases/rpc-cases.js';
import type { Activity } from './activity.js';
import { requireService, visitRotating } from './rotation-visits.js';
import { oneByOne, rpcAccount, rpcTester, rpcVisits } from './rpc-visits.js';
import { isAccounted } from './sample-calls.js';
import type { Connection } from './visit.js';

/** One of each service, and a stream. The suite needs none of them to read the clock or the records. */
const FOR_AUTHZ = [CALLS.gnmiCapabilities, CALLS.gnoiPing, CALLS.certzList, CALLS.gribiGet, CALLS.p4rtCapabilities];

/** They read the host name, and delete the description of an interface that is not there. */
const FOR_PATHZ = [
  CALLS.gnmiGet,
  ...STREAMING_CALLS.filter(({ service }) => service === 'gnmi'),
  harmless(gNMI.method.set, { delete: [wirePath(descriptionPath(testText('absent')))] }),
];

const wasPermitted = (visits: readonly Connection[], call: HarmlessCall): boolean =>
  visits.some(({ actions }) =>
    actions.some((one) => one.kind === 'rpc' && one.call === call && one.outcome === 'permitted'),
  );

/** The policy is never finalized. */
export async function denyByAuthz(context: JourneyContext, activity: Activity): Promise<void> {
  const { dut } = context;
  await requireService(dut, 'authz');
  const frame = await AuthzFrame.bare(context);
  const [own, tester] = [await frame.ownCalls(), rpcTester(dut)];
  const calls = FOR_AUTHZ.filter((call) => isAccounted(dut, call) && own.served.includes(call));
  await activity.visit(() => rpcVisits(dut, tester, oneByOne(calls)));

  const stage = (): Promise<AnyRotation> => frame.stageAsSetUp(frame.denyingTester(calls));
  const rotation = await visitRotating(activity, 'an authz policy', stage);
  await frame.requireKnownTester(rotation);
  try {
    await dut.eventually(
      () => own.denied(dut, calls),
      (denied) => denied.length === calls.length,
    );
    await activity.moveOn();
    const circumstance = 'under an authz policy that denies it to the tester';
    await activity.visit(() => rpcVisits(dut, tester, oneByOne(calls), { expected: 'denied', circumstance }));
  } finally {
    await rotation.abandon();
  }
}

export async function denyByPathz(context: JourneyContext, activity: Activity): Promise<void> {
  const { dut } = context;
  await requireService(dut, 'pathz');
  (await PathzFrame.readOnly(context)).requireLeaveToFinalize();
  const frame = await PathzFrame.open(context);
  const account = isAccounted(dut, CALLS.gnmiGet) ? await rpcAccount(context, 'admin') : undefined;
  const user = { user: account?.username ?? 'gnsi-conformance' };
  const rules = { rules: [deny(user, READ, HOSTNAME), deny(user, WRITE, '/interfaces')] };
  await activity.moveOn();
  if (account) await activity.visit(() => rpcVisits(dut, account, oneByOne(FOR_PATHZ)));
  const calls = FOR_PATHZ.filter((call) => wasPermitted(activity.visits, call));

  await visitRotating(activity, 'a pathz policy', () => frame.establish(frame.policyOf(rules)));
  if (!account) return;
  const circumstance = `under the pathz policy ${describeRules(rules)}`;
  await activity.visit(async () => {
    const visits = await rpcVisits(dut, account, oneByOne(calls), { expected: 'denied', circumstance });
    return visits.map((visit) => ({
      ...visit,
      actions: visit.actions.map((action) => ({ ...action, isDeniedByPath: true })),
    }));
  });
}
