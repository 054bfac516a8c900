import { Deadline, inSeconds } from '../../harness/kit/basics.js';
import { BOOT_TIME_LEAF, type Dut } from '../../harness/kit/device.js';
import { ShapedGnmi, type Shape } from '../../harness/kit/gnmi.js';
import { answerText, orRefusal, RpcError, type GrpcConnection } from '../../harness/kit/grpc.js';
import { journey, NotTried, type JourneyContext } from '../../harness/kit/journey.js';
import { SubscriptionList_Mode as Mode, SubscriptionMode as Trigger } from '../../proto/gen/gnmi/gnmi_pb.js';
import { HeldSubscription } from '../common/held-subscription.js';
import { labelsOf } from '../common/policy-frame.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { pathz } from './requirements.js';
import { PathzFrame } from './tools/frame.js';
import { requireGnmi } from './tools/own-reads.js';
import { requireWorkingCommit } from './tools/real-calls.js';

const { subscriptionsDropped } = pathz.rotate;

const FURTHER_SUBSCRIPTIONS: Record<string, Shape> = {
  'STREAM, ON_CHANGE': { trigger: Trigger.ON_CHANGE },
  'STREAM, SAMPLE': { trigger: Trigger.SAMPLE },
  POLL: { mode: Mode.POLL },
};

interface Held {
  name: string;
  subscription: HeldSubscription;
  poke?: () => void;
}

export default journey(
  'Pathz-X5',
  { title: 'Subscriptions', needs: ['pathz'], allow: ['policies'], requirements: [subscriptionsDropped] },
  async (context) => {
    const { dut } = context;
    const frame = await PathzFrame.open(context);
    const connections: GrpcConnection[] = [];
    function dial(): GrpcConnection {
      const connection = dut.dial('gnmi');
      connections.push(connection);
      return connection;
    }
    async function subscribe(): Promise<HeldSubscription> {
      const open = (): Promise<HeldSubscription | RpcError> => orRefusal(HeldSubscription.open(dut, dial()));
      // The policy that lets the suite in may take a moment to be enforced.
      const answer = await dut.eventually(open, (result) => !(result instanceof RpcError && result.isAboutAccess));
      if (answer instanceof HeldSubscription) return answer;
      throw new NotTried(`a gNMI Subscribe fails even under a policy that permits it (${answerText(answer)})`);
    }

    const subscribeAll = async (): Promise<[Held, ...Held[]]> => [
      { name: 'STREAM', subscription: await subscribe() },
      ...(await furtherSubscriptions(dut, dial())),
    ];

    await requireGnmi(dut);
    await requireWorkingCommit(frame);
    await frame.establish(frame.policyOf({ rules: [] }));
    const held = await subscribeAll();
    // The control: without a rotation it stays open.
    const early = await held[0].subscription.ending(dut.deadlines.quiet * 10);
    if (early) throw new NotTried(`a subscription has ${early} without any rotation`);

    const second = frame.policyOf({ rules: [] });
    await frame.establish(second);
    if (!(await judgeEndings(context, 'a rotation', held))) return;
    for (const connection of connections) connection.spare();
    // The new policy permits them, so their end was no denial.
    const again = await subscribeAll();
    // That an overwrite is accepted has its own row. Without one, this is still a second rotation.
    const isForced = (await orRefusal(frame.commit(frame.policyOf({ rules: [] }, labelsOf(second)), true))) === 'ok';
    if (!isForced) await frame.establish(frame.policyOf({ rules: [] }));
    await judgeEndings(context, `the next rotation${isForced ? ', which keeps the version' : ''}`, again);
  },
);

async function judgeEndings({ dut, check }: JourneyContext, after: string, held: readonly Held[]): Promise<boolean> {
  const deadline = new Deadline(dut.deadlines.settle);
  const cells: TableCell[] = [];
  for (const { name, subscription, poke } of held) {
    poke?.();
    const ending = await subscription.ending(deadline.remainingMs);
    const actual = ending ?? `still open after ${inSeconds(deadline.ms)}`;
    cells.push({ name, expected: 'the stream is ended', actual, held: ending !== undefined });
  }
  return judgeTable(check, subscriptionsDropped, `subscriptions after ${after}`, cells);
}

/** Those that the device serves, all on one connection. */
async function furtherSubscriptions(dut: Dut, connection: GrpcConnection): Promise<Held[]> {
  const gnmi = new ShapedGnmi(() => connection, dut.gnmi.dialect, 'openconfig');
  const held: Held[] = [];
  for (const [name, shape] of Object.entries(FURTHER_SUBSCRIPTIONS)) {
    const feed = gnmi.subscribe([BOOT_TIME_LEAF], shape);
    // A device may notice only at the next poll that it has to end the stream.
    const poke = shape.mode === Mode.POLL ? (): void => feed.poll() : undefined;
    if ((await orRefusal(feed.untilSync(dut.deadlines.rpc))) === true)
      held.push({ name, subscription: new HeldSubscription(feed.stream), poke });
  }
  return held;
}
