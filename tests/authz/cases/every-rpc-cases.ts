// Policies that between them allow and deny each RPC, and treat any two RPCs of one service differently.
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import type { AuthzRule, Rules } from '../../../harness/kit/policies.js';
import { principalOf } from '../tools/policies.js';

export interface Round {
  deniesBy: 'a deny rule' | 'the lack of an allow rule';
  /** By the RPC's place in the list of all. */
  denies: (index: number) => boolean;
}

/** The second turns each decision of the first round, so it also shows what is enforced before Finalize. */
export const ROUNDS: readonly [Round, Round, ...Round[]] = [
  { deniesBy: 'a deny rule', denies: (index) => index % 2 === 0 },
  { deniesBy: 'the lack of an allow rule', denies: (index) => index % 2 === 1 },
  { deniesBy: 'the lack of an allow rule', denies: (index) => index % 4 < 2 },
  { deniesBy: 'a deny rule', denies: (index) => index % 8 >= 4 },
];

/** What a round has for one role. */
export function roundRules(
  { deniesBy }: Round,
  role: string,
  allowed: readonly HarmlessCall[],
  denied: readonly HarmlessCall[],
): Required<Rules> {
  const whole = { name: role, source: { principals: [principalOf(role)] } };
  // A rule without paths would match every RPC.
  const naming = (calls: readonly HarmlessCall[]): AuthzRule[] =>
    calls.length > 0 ? [{ ...whole, request: { paths: calls.map(({ rpc }) => rpc) } }] : [];
  return deniesBy === 'a deny rule' ? { allow: [whole], deny: naming(denied) } : { allow: naming(allowed), deny: [] };
}

export function describeRound({ deniesBy }: Round, isPermitted: boolean): string {
  const allowance =
    deniesBy === 'a deny rule' ? 'allows the caller all that it does not deny' : 'names it in an allow rule';
  return `a policy that ${isPermitted ? allowance : `denies it by ${deniesBy}`}`;
}
