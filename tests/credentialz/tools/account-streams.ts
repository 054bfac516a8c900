// Streams of several requests for the accounts of a roster.
import type { AccountRotation } from '../../../harness/kit/ssh.js';
import type { Stream } from '../cases/account-cases.js';
import { jointChange } from './account-changes.js';
import type { Lab } from './lab.js';
import { loginProbe, pairedProbes, type NamedLogin, type Probe } from './probes.js';
import { nameOf, type Placed, type Roster } from './roster.js';

/** The credentials of each request. Kinds that do not work on the device are left out. */
export async function issueStream(roster: Roster, stream: Stream): Promise<Placed[][]> {
  const requests: Placed[][] = [];
  for (const [kind, ...places] of stream) requests.push(await roster.issue(kind, places));
  return requests.filter((grants) => grants.length > 0);
}

/** Leaves the stream open. Throws an RpcError if the device rejects a request. */
export function stageStream(lab: Lab, [first = [], ...others]: readonly Placed[][]): Promise<AccountRotation> {
  return lab.stage(jointChange(first), ...others.map(jointChange));
}

/** The credentials that a later request of the stream does not replace. */
export function latestOf(requests: readonly Placed[][]): Placed[] {
  return [...new Map(requests.flat().map((grant) => [nameOf(grant), grant])).values()];
}

/** Each credential that has to work, after those for its place that must not. So a good login follows the bad ones. */
export function rivalProbes({ lab: { dut } }: Roster, due: readonly Placed[], requests: readonly Placed[][]): Probe[] {
  const rivals = requests.flatMap((grants, index) =>
    grants
      .filter((grant) => !due.includes(grant))
      .map((grant) => ({
        of: nameOf(grant),
        name: `${nameOf(grant)}, as request ${index + 1} had it`,
        login: grant.login,
      })),
  );
  const refusal = ({ name, login }: NamedLogin): Probe => loginProbe(dut, name, login, false);
  return [
    ...due.flatMap((grant) => {
      const name = nameOf(grant);
      const own = rivals.filter(({ of }) => of === name);
      const paired = own.map((rival) => pairedProbes(dut, rival, { name, login: grant.login }));
      return [...paired.map(([refused]) => refused), paired.at(-1)?.[1] ?? loginProbe(dut, name, grant.login)];
    }),
    ...rivals.filter(({ of }) => !due.some((grant) => nameOf(grant) === of)).map(refusal),
  ];
}
