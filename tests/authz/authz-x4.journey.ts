import { orSkip, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { Skip } from '../../harness/support/errors.js';
import type { CertificateCalls } from './certificate-calls.js';
import { deniesByDefault, judgeDecisions, provisionally, withoutDefaultDeny } from './decisions.js';
import { withoutRolePlay } from './enforcement.js';
import { EVALUATION_RULES, HEADER_CELLS, MATCHES, NEAR_MISSES, OVERLAPS, UNMATCHED } from './evaluation-cases.js';
import { AuthzFrame } from './frame.js';
import { judgeOutcomes, type Outcome } from './outcomes.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';
import { playDecisions } from './role-play.js';

const { denyFirst, unmatchedDenied, pathPatterns, headers } = authz.eval;

export default journey(
  'Authz-X4',
  { title: 'Evaluation details', needs: ['authz'], requirements: [denyFirst, unmatchedDenied, pathPatterns, headers] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const realCells = [...HEADER_CELLS, UNMATCHED];
    const canShow = realCells.every((cell) => frame.overlay?.shows(EVALUATION_RULES, cell) ?? true);
    const byCertificate = canShow ? (await RealCalls.prepare(frame, realCells)).byCertificate : undefined;

    const isDefaultDeny = await skipping(check, [denyFirst, unmatchedDenied, pathPatterns], () =>
      provisionally(frame, EVALUATION_RULES, async () => {
        await judgeDecisions(frame, denyFirst, EVALUATION_RULES, OVERLAPS);
        await judgeDecisions(frame, pathPatterns, EVALUATION_RULES, MATCHES);
        const denies = await deniesByDefault(frame, EVALUATION_RULES);
        const unmatched = frame.overlay?.unmatched(EVALUATION_RULES) ?? UNMATCHED;
        if (denies || typeof frame.saved === 'object')
          await judgeDecisions(frame, unmatchedDenied, EVALUATION_RULES, [unmatched]);
        else check(unmatchedDenied).doesNotApply('a first policy need not deny by default before Finalize');
        if (denies) await judgeDecisions(frame, pathPatterns, EVALUATION_RULES, NEAR_MISSES);
        else check(pathPatterns).skip(withoutDefaultDeny());
        return denies;
      }),
    );

    // Probe has no headers, so only real calls can show these.
    if (isDefaultDeny === false) return check(headers).skip(withoutDefaultDeny());
    await skipping(check, [headers], async () => {
      if (!canShow) throw frame.hiddenByOverlay();
      const asTester = frame.overlay ? [] : await playDecisions(frame, EVALUATION_RULES, HEADER_CELLS);
      const bySpare = async (calls: CertificateCalls): Promise<Outcome[]> =>
        (await calls.enforces(UNMATCHED)) ? calls.observe(HEADER_CELLS) : [];
      const others = byCertificate ? await orSkip(frame.within(EVALUATION_RULES, () => bySpare(byCertificate))) : [];
      const outcomes = [...asTester, ...(others instanceof Skip ? [] : others)];
      if (frame.overlay && outcomes.length === 0) throw withoutRolePlay(frame);
      judgeOutcomes(check, headers, outcomes);
    });
  },
);
