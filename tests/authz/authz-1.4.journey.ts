import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { AuthzFrame } from './frame.js';
import { describeCell, MATRIX, ROLE_POLICY, type Cell } from './policies.js';
import { codeText, RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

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
    await skipping(check, [pathPatterns], () =>
      frame.within(ROLE_POLICY, () => frame.judgeProbes(pathPatterns, matched, 'before Finalize')),
    );

    const policy = frame.policyOf(ROLE_POLICY);
    await frame.establish(policy);
    await frame.judgeProbes(pathPatterns, matched, 'after Finalize');
    await frame.judgeProbes(unmatchedDenied, MATRIX.filter(isUnmatched));
    await frame.judgeAnswers(MATRIX, policy);

    for (const { cell, code, isAdmitted, server } of await calls.judge(enforce.realCalls, MATRIX)) {
      if (!cell.isPermitted && !isAdmitted)
        check(enforce.deniedStatus, `${describeCell(cell)}, on ${server.name}`).equal(
          codeText(code),
          'PERMISSION_DENIED',
        );
    }
    check(enforce.deniedStatus).otherwiseSkip('no real call was denied');
  },
);
