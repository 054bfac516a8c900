import type { Account, Dut } from '../../../harness/kit/device.js';
import { orNetconfRefusal, Refusal } from '../../../harness/kit/netconf.js';
import { CommandService_CmdServiceType as CmdServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { sshParts } from './command-sessions.js';
import type { Connection, Outcome } from './visit.js';

const RUNNING = { running: {} };
/** Neither changes anything: an empty filter selects nothing, and a lock ends with its session. */
const REQUESTS = {
  permitted: { 'get-config': { source: RUNNING, filter: {} } },
  denied: { lock: { target: RUNNING } },
};

/** One request, and no close-session, whose record could not be told from it. One that fares otherwise than expected is not judged. */
export async function netconfVisit(
  dut: Dut,
  account: Account,
  expected: Exclude<Outcome, 'unjudged'>,
): Promise<Connection> {
  const connection = await dut.netconf.ssh.logIn(account);
  const { session } = await dut.netconf.over(connection);
  const reply = await orNetconfRefusal(session.rpc(REQUESTS[expected]));
  await connection.close();
  const isAsExpected =
    reply instanceof Refusal ? expected === 'denied' && reply.tags.includes('access-denied') : expected === 'permitted';
  const path = Object.keys(REQUESTS[expected]).join();
  return {
    label: `${expected} NETCONF request`,
    style: 'exec',
    ...sshParts(account, connection.ends),
    isAdmitted: true,
    actions: [
      { kind: 'request', service: CmdServiceType.NETCONF, path, outcome: isAsExpected ? expected : 'unjudged' },
    ],
  };
}
