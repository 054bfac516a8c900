import { journey, restingOn, skipping } from '../../harness/kit/journey.js';
import { authz } from './requirements.js';
import { judgeAnswers, judgeDecisions, judgeProbes, provisionally } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { codeText, describeOutcome } from './tools/outcomes.js';
import { MATRIX, ROLE_POLICY, type Cell } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';

const {
  eval: { pathPatterns, unmatchedDenied },
  probe,
  enforce,
} = authz;

const isUnmatched = ({ role, isPermitted }: Cell): boolean => !isPermitted && role !== 'deny-all';

export default journey(
  'Authz-1.4',
  {
    title: 'Normal policy',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [pathPatterns, unmatchedDenied, probe.answer, enforce.realCalls, enforce.deniedStatus],
  },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const calls = await RealCalls.prepare(frame, MATRIX);
    const matched = MATRIX.filter((cell) => !isUnmatched(cell));

    // 1. Upload the policy of roles. Before Finalize, Probe decides each role and RPC as its rules say.
    await skipping(check, [pathPatterns], () =>
      provisionally(frame, ROLE_POLICY, () =>
        judgeDecisions(frame, pathPatterns, ROLE_POLICY, matched, 'before Finalize'),
      ),
    );

    // 2. Finalize it. Probe decides the same, and denies what no rule matches.
    const policy = frame.policyOf(ROLE_POLICY);
    await frame.establish(policy);
    if (frame.hasProbe) await judgeProbes(frame, pathPatterns, matched, 'after Finalize');
    // Between them, these are permitted, denied by a rule and denied by default.
    await judgeAnswers(
      frame,
      MATRIX.filter(({ role }) => role === 'read-only' || role === 'deny-all'),
      policy,
    );
    await judgeDecisions(frame, unmatchedDenied, ROLE_POLICY, MATRIX.filter(isUnmatched));

    // 3. Make the real calls. A denied one ends with PERMISSION_DENIED.
    for (const outcome of await calls.judgeFinalized(ROLE_POLICY, MATRIX)) {
      if (!outcome.cell.isPermitted && !outcome.isAdmitted)
        check(enforce.deniedStatus, describeOutcome(outcome)).equal(codeText(outcome.code), 'PERMISSION_DENIED');
    }
    check(enforce.deniedStatus).otherwiseSkip(restingOn(enforce.realCalls, 'no real call was denied'));
  },
);
