import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import { CannotJudge, NotTried, Skip, type JourneyContext } from '../../../harness/kit/journey.js';
import type { Activity } from './activity.js';
import { sshSession } from './command-sessions.js';
import { rpcUser, rpcVisit } from './rpc-visits.js';
import { sampleCall } from './sample-calls.js';
import { sshUser, type Actor } from './users.js';
import type { Connection } from './visit.js';

/** One command and one RPC, as far as the device accounts them and the suite can make them. */
export interface OrdinaryUse {
  hasCommand: boolean;
  call: HarmlessCall | undefined;
  visits: (() => Promise<Connection>)[];
  act: (activity: Activity) => Promise<void>;
}

export async function ordinaryUse(context: JourneyContext): Promise<OrdinaryUse> {
  const { dut } = context;
  const call = await sampleCall(dut);
  const cli = dut.profile.cli.permitted.slice(0, 1);
  const session = (user: Actor): Promise<Connection> =>
    sshSession(dut, user, { label: 'SSH session', expect: 'permitted', cli });
  /** Trouble with SSH is for the journeys about commands to report. */
  async function sshWorks(): Promise<boolean> {
    try {
      await session(await sshUser(context));
      return true;
    } catch (error) {
      dut.signal.throwIfAborted();
      if (error instanceof CannotJudge || error instanceof Skip) return false;
      throw error;
    }
  }

  const usesSsh = !dut.profile.lacks.includes('ssh') && (!call || (await dut.memory.once(ordinaryUse, sshWorks)));
  const typist = usesSsh && (await sshUser(context));
  const caller = call && (await rpcUser(context));
  const visits = [...(typist ? [() => session(typist)] : []), ...(caller ? [() => rpcVisit(dut, caller, call)] : [])];
  if (visits.length === 0) throw new NotTried('it needs SSH, or an accounted gRPC service (profile.accounting.grpc)');
  async function act(activity: Activity): Promise<void> {
    for (const visit of visits) await activity.visit(visit);
  }
  return { hasCommand: usesSsh && cli.length > 0, call, visits, act };
}
