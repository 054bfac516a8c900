// Holds the device's decisions under drawn policies against the suite's own reading of A43.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { Unmet } from '../../../harness/kit/journey.js';
import { decisionOf, matchOf, rulesInForce, type AuthzRule, type Rules } from '../../../harness/kit/policies.js';
import { ProbeResponse_Action as Action } from '../../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../../common/enums.js';
import { oneOf, worthAsking, type Miss, type Search } from '../../common/generated.js';
import { authz } from '../requirements.js';
import type { AuthzFrame } from '../tools/frame.js';
import { codeText, isRight, type RealCell } from '../tools/outcomes.js';
import { attemptOf } from '../tools/overlay.js';
import { principalOf } from '../tools/policies.js';
import { playDecisions } from '../tools/role-play.js';
import { ASKED_CALLS, ASKED_HEADERS, describeRules, drawnPolicies, ROLES } from './drawn-policies.js';

export const PROBED_POLICIES = 8;
const PLAYED_POLICIES = 2;

type Asking = Omit<RealCell, 'isPermitted'>;

const PROBES: Asking[] = ROLES.flatMap((role) => ASKED_CALLS.map((call) => ({ role, call })));

const MARKERS = 'Probe of two further callers, whom a further allow rule and a further deny rule name';

const describeProbe = ({ role, call }: Asking): string => `Probe of ${principalOf(role)} on ${call.rpc}`;
const describeCall = ({ role, call, headers }: Asking): string =>
  `a real call of ${principalOf(role)} on ${call.rpc} with ${JSON.stringify(headers)}`;

/** Those that A43 decides, with the decision. */
function decided(rules: Rules, askings: readonly Asking[]): RealCell[] {
  return askings.flatMap((asking) => {
    const decision = decisionOf(rules, attemptOf(asking));
    return decision === 'maybe' ? [] : { ...asking, isPermitted: decision === 'yes' };
  });
}

export function probeSearch(frame: AuthzFrame): Search<Rules> {
  const settingOf = (rules: Rules): string =>
    `under ${describeRules(rules)}${frame.overlay ? ", laid over the device's own rules" : ''}`;

  async function probeAll(rules: Rules, askings: readonly Asking[]): Promise<Miss | number> {
    // The operator's rules under an overlay may match too.
    const cells = decided(rulesInForce(frame.policyOf(rules)) ?? rules, askings);
    for (const cell of cells) {
      const answer = await orRefusal(frame.probe(cell.role, cell.call.rpc));
      if (answer instanceof RpcError && answer.isAboutAccess) throw answer;
      const actual = answer instanceof RpcError ? answer.summary : nameIn(Action, answer.action);
      const expected = cell.isPermitted ? 'PERMIT' : 'DENY';
      if (actual !== expected) return { question: describeProbe(cell), setting: settingOf(rules), expected, actual };
    }
    return cells.length;
  }

  return {
    ...drawnPolicies(PROBED_POLICIES, { isOverlay: frame.overlay !== undefined }),
    title: 'policies by Probe',
    maxShrinkTrials: 80,
    async trial(rules, purpose) {
      try {
        return await frame.within(rules, () => probeAll(rules, worthAsking(PROBES, describeProbe, purpose)));
      } catch (error) {
        if (!(error instanceof Unmet && error.row === authz.rotate.probeSeesUpload)) throw error;
        // If Probe follows the frame's markers alone, it is the drawn rules that upset them.
        await frame.within({ allow: [] }, () => Promise.resolve());
        return { question: MARKERS, setting: settingOf(rules), expected: 'PERMIT and DENY', actual: 'something else' };
      }
    },
  };
}

/** The tester plays one role under each policy. */
export function realCallSearch(frame: AuthzFrame): Search<[Rules, role: string]> {
  const policies = drawnPolicies(PLAYED_POLICIES, {
    isOverlay: false,
    playedWith: frame.markerCalls.map(({ rpc }) => rpc),
  });
  return {
    // Where nothing else tells how the device decides, more are drawn.
    count: frame.hasProbe ? policies.count : PROBED_POLICIES,
    arbitrary: (fc) => fc.tuple(policies.arbitrary(fc), oneOf(fc, ROLES)),
    title: 'policies by real calls',
    // Each that still goes wrong is waited out.
    maxShrinkTrials: 50,
    async trial([rules, role], purpose) {
      const { served } = await frame.ownCalls();
      const calls = ASKED_CALLS.filter((call) => served.includes(call) && !frame.markerCalls.includes(call));
      const askings = ASKED_HEADERS.flatMap((headers) => calls.map((call) => ({ role, call, headers })));
      const cells = decided(rules, worthAsking(askings, describeCall, purpose));
      const outcomes = await playDecisions(frame, naming(role, rules), cells);
      const wrong = outcomes.find((outcome) => !isRight(outcome));
      if (!wrong) return outcomes.length;
      return {
        question: describeCall(wrong.cell),
        setting: `under ${describeRules(rules)}, where the tester is named wherever that caller is matched`,
        expected: wrong.cell.isPermitted ? 'admitted' : 'denied',
        actual: `${wrong.isAdmitted ? 'admitted' : 'denied'} (${codeText(wrong.code)})`,
      };
    },
  };
}

/** The tester has one name, so it takes over only the rules that name its role in full. */
function naming(role: string, { allow, deny = [] }: Rules): Rules {
  const principal = principalOf(role);
  const named = (rule: AuthzRule): AuthzRule => {
    const { name, source } = rule;
    const isMatched = matchOf([{ name, source }], { principal, path: '' }) === 'yes';
    if (!source?.principals || !isMatched) return rule;
    return { ...rule, source: { principals: [...new Set([...source.principals, principal])] } };
  };
  return { allow: allow.map(named), deny: deny.map(named) };
}
