import { CALLS, type HarmlessCall } from '../../harness/kit/grpc.js';
import { ConnectionError, missingConsent, Skip, skipping, type JourneyContext } from '../../harness/kit/journey.js';
import { duplicateProfileCall, EVERY_RPC, INVALID_REBOOT } from '../common/every-rpc.js';
import { FURTHER_CALLS } from './cases/rpc-cases.js';
import { acctz } from './requirements.js';
import { judgeComponents, judgeStamps, TIME_ROWS } from './rules/record.js';
import { applyAsTables, requirementsOf } from './rules/rule.js';
import { RPC_RULES } from './rules/sets.js';
import { subscriberRefused, subscriptionRecorded } from './rules/streams.js';
import type { Activity } from './tools/activity.js';
import { observe } from './tools/observe.js';
import { addressesOf } from './tools/plan-calls.js';
import { grpcOf } from './tools/records.js';
import { requireService } from './tools/rotation-visits.js';
import { oneByOne, rpcAccount, rpcUser, rpcVisit, rpcVisits, type RpcUser } from './tools/rpc-visits.js';
import { isAccounted, requireSampleCall } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';
import type { Connection } from './tools/visit.js';

const { recorded, gribiOff } = acctz.grpc;
const RULES = [...RPC_RULES, subscriptionRecorded, subscriberRefused];

export default accountingJourney(
  'ACCTZ-X10',
  {
    title: 'Every RPC',
    needs: ['acctz'],
    requirements: [...requirementsOf(RULES), ...TIME_ROWS, acctz.record.component, gribiOff],
  },
  async (context) => {
    const { dut } = context;
    await requireSampleCall(dut);
    const each = oneByOne(await everyCall(context));
    const further = FURTHER_CALLS.filter(([{ call }]) => isAccounted(dut, call));
    const admin = await rpcUser(context);
    const account = await rpcAccount(context, 'restricted');
    const restricted = account && { ...account, mayNotSubscribe: dut.profile.accounting.closedToRestricted };
    const hosts = addressesOf(context);

    let gribi: Connection | undefined;
    const { collected, trails } = await observe(dut, async (activity) => {
      // It goes first, so that its record would be in once those of the others are.
      gribi = await unaccountedGribiCall(context, activity, admin);
      for (const host of hosts)
        await activity.visit(() => rpcVisits(dut, admin, host ? each : [...each, ...further], { host }));
      if (restricted) await activity.visit(() => rpcVisits(dut, restricted, each, { expected: 'denied' }));
    });
    applyAsTables(RULES, 'every RPC', trails, context);
    await judgeStamps(trails, context);
    await judgeComponents(trails, context);
    if (!gribi) return;
    const { user, ends } = gribi;
    const isRecorded = collected.records.some(
      (record) =>
        grpcOf(record)?.rpcName === CALLS.gribiGet.rpc &&
        (user.isShared
          ? record.sessionInfo?.remotePort === ends?.suite.port
          : record.sessionInfo?.user?.identity === user.username),
    );
    context.check(gribiOff).holds(!isRecorded, 'no record', isRecorded ? 'a record' : 'no record');
  },
);

async function everyCall(context: JourneyContext): Promise<HarmlessCall[]> {
  const { dut, check, options } = context;
  const calls = EVERY_RPC.filter((call) => call !== INVALID_REBOOT && isAccounted(dut, call));
  await skipping(check, [recorded], async () => {
    if (!isAccounted(dut, CALLS.certzList)) return;
    await requireService(dut, 'certz');
    const call = await duplicateProfileCall(context);
    if (call instanceof Skip) throw call;
    calls.push(call);
  });
  if (!isAccounted(dut, INVALID_REBOOT)) return calls;
  const lack = missingConsent(options, 'reboot');
  if (lack) check(recorded, INVALID_REBOOT.rpc).skip(lack);
  return lack ? calls : [...calls, INVALID_REBOOT];
}

/** Resolves to its connection if gRIBI serves it, and is not declared to be accounted. */
async function unaccountedGribiCall(
  { dut, check }: JourneyContext,
  activity: Activity,
  user: RpcUser,
): Promise<Connection | undefined> {
  const { lacks, accounting } = dut.profile;
  if (accounting.grpc.includes('gribi')) {
    check(gribiOff).doesNotApply('gRIBI is declared to be accounted (profile.accounting.grpc)');
    return undefined;
  }
  let served: Connection | undefined;
  await activity.visit(async () => {
    if (lacks.includes('gribi')) return undefined;
    // A service with a port of its own may well be switched off.
    const visit = await rpcVisit(dut, user, CALLS.gribiGet).catch((error: unknown) => {
      if (!(error instanceof ConnectionError)) throw error;
    });
    if (visit?.actions[0]?.outcome !== 'permitted') return undefined;
    served = visit;
    return { ...visit, actions: visit.actions.map((action) => ({ ...action, outcome: 'unjudged' })) };
  });
  if (!served) check(gribiOff).doesNotApply('the device serves no gRIBI call');
  return served;
}
