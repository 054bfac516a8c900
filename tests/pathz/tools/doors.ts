// Other ways to gNMI than a new connection to the server that the testbed names.
import { ConnectionError, NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import type { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { lackOfSpares } from '../../certz/tools/hosting.js';
import { Site } from '../../certz/tools/site.js';
import type { TableCell } from '../../common/table.js';
import { isServed, type Answer } from './gnmi-calls.js';
import type { RealCalls } from './real-calls.js';
import { effectOf } from './split-access.js';

export interface Door {
  name: string;
  /** The answers to the plain calls, or undefined if the device has closed this way. */
  knock: () => Promise<Answer[] | undefined>;
}

/** A connection that has been used under the policy in force. */
export async function oldConnection({ caller, telling }: RealCalls, name: string): Promise<Door> {
  const connection = caller.identity.dial();
  await caller.makeOn(connection, telling);
  async function knock(): Promise<Answer[] | undefined> {
    try {
      return connection.isUsable ? await caller.makeOn(connection, telling) : undefined;
    } catch (error) {
      if (error instanceof ConnectionError && connection.wasCutOff) return undefined;
      throw error;
    }
  }
  return { name, knock };
}

/** The management server is left as it is. Comes before the journey's first Finalize. */
export async function spareSite(context: JourneyContext): Promise<Site> {
  const { dut, options } = context;
  const { reason } = lackOfSpares(dut);
  if (reason !== undefined) throw new NotTried(reason);
  if (dut.profile.pathz.user === 'spiffe')
    throw new NotTried('a SPIFFE caller is trusted by one server only (profile.pathz.user)');
  const allow = options.allow.filter((consent) => consent !== 'management-tls');
  return Site.open({ ...context, options: { ...options, allow } }, 'all');
}

/** Under a policy that permits everything. A server that turns the caller away even then may go by another name. */
export async function spareDoors({ caller, telling }: RealCalls, { servers, home }: Site): Promise<Door[]> {
  const { login } = caller.identity;
  const doors: Door[] = [];
  for (const server of servers) {
    async function knock(): Promise<Answer[]> {
      const connection = server.connect({ identity: home.clients[0], logsIn: !login, headers: login });
      return caller.makeOn(connection, telling).finally(() => connection.close());
    }
    if ((await knock()).every(isServed)) doors.push({ name: `the server ${server.label}`, knock });
  }
  return doors;
}

/** Once new connections to the usual server follow a policy that gives the caller this mode. */
export async function tryDoor(calls: RealCalls, { name, knock }: Door, mode: Mode, when: string): Promise<TableCell> {
  const look = async (): Promise<TableCell> => {
    const answers = await knock();
    const { wrong, expected, actual } = effectOf(calls, mode, answers ?? []);
    return { name: `${name}, ${when}`, expected, actual: answers ? actual : 'it is closed', held: !answers || !wrong };
  };
  return calls.caller.frame.dut.eventually(look, ({ held }) => held === true);
}
