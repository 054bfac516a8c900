import { CALLS } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { CERTIFICATE_CELLS, PRINCIPAL_MATCHES, PRINCIPAL_MISSES, PRINCIPAL_RULES } from './cases/principal-cases.js';
import { authz } from './requirements.js';
import { CertificateCalls } from './tools/certificate-calls.js';
import { deniesByDefault, judgeDecisions, withoutDefaultDeny } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { isRight, judgeOutcomes } from './tools/outcomes.js';
import { denied } from './tools/policies.js';

const { principalPatterns } = authz.eval;

export default journey(
  'Authz-1.5',
  { title: 'Prefix and suffix principals', needs: ['authz'], requirements: [principalPatterns] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const [rules, matches, misses] = [PRINCIPAL_RULES, PRINCIPAL_MATCHES, PRINCIPAL_MISSES];

    const controls = [...new Set(CERTIFICATE_CELLS.map(({ call }) => call))].map((call) => denied('nobody', call));

    if (frame.hasProbe) {
      const real = frame.overlay
        ? undefined
        : await CertificateCalls.onSpares(frame, [...CERTIFICATE_CELLS, ...controls]);
      return frame.within(rules, async () => {
        const areMatched = await judgeDecisions(frame, principalPatterns, rules, matches);
        if (!(await deniesByDefault(frame, rules))) throw withoutDefaultDeny();
        if (!(await judgeDecisions(frame, principalPatterns, rules, misses)) || !areMatched || !real) return;
        // Other rows judge whether an upload is enforced at all, and on each RPC.

        const enforced = (await real.observe(controls)).filter(isRight).map(({ cell }) => cell.call);
        const cells = CERTIFICATE_CELLS.filter(({ call }) => enforced.includes(call));
        if (cells.length > 0) judgeOutcomes(context.check, principalPatterns, await real.observe(cells));
      });
    }
    if (frame.overlay) throw frame.hiddenByOverlay();
    // The tester has one name, so without Probe only certificates can try patterns.
    const strangers = [CALLS.gnmiGet, CALLS.gnmiSet].map((call) => denied('nobody', call));
    const calls = await CertificateCalls.anywhere(frame, [...matches, ...misses, ...strangers]);
    await frame.within(rules, async () => {
      if (!(await calls.observe(strangers)).every(isRight)) throw withoutDefaultDeny();
      judgeOutcomes(context.check, principalPatterns, await calls.observe([...matches, ...misses]));
    });
  },
);
