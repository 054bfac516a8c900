// Streams of several requests for the accounts of a roster.
import type { AccountRotation } from '../../harness/dut/credentialz.js';
import type { Stream } from './account-cases.js';
import { jointChange } from './account-changes.js';
import type { Lab } from './lab.js';
import { loginProbe, type Probe } from './probes.js';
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

/** Each credential that has to work, followed by those for its place that must not. So a good login parts the bad ones. */
export function rivalProbes(roster: Roster, due: readonly Placed[], requests: readonly Placed[][]): Probe[] {
  const rivalsOf = (isRival: (grant: Placed) => boolean): Probe[] =>
    requests.flatMap((grants, index) =>
      grants
        .filter((grant) => isRival(grant) && !due.includes(grant))
        .map((grant) =>
          loginProbe(roster.lab.dut, `${nameOf(grant)}, as request ${index + 1} had it`, grant.login, false),
        ),
    );
  return [
    ...due.flatMap((grant) => [...roster.logins([grant]), ...rivalsOf((other) => nameOf(other) === nameOf(grant))]),
    ...rivalsOf((other) => !due.some((grant) => nameOf(grant) === nameOf(other))),
  ];
}
