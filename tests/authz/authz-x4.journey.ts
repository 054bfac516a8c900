import { journey, orSkip, Skip, skipping, type Requirement } from '../../harness/kit/journey.js';
import { DENIED_PATHS, EVALUATION_RULES, MATCHES, NEAR_MISSES, OVERLAPS, UNMATCHED } from './cases/evaluation-cases.js';
import { HEADER_CELLS, HEADER_DENIALS } from './cases/header-cases.js';
import { authz } from './requirements.js';
import { CertificateCalls } from './tools/certificate-calls.js';
import { deniesByDefault, judgeDecisions, provisionally, withoutDefaultDeny } from './tools/decisions.js';
import { withoutRolePlay } from './tools/enforcement.js';
import { AuthzFrame } from './tools/frame.js';
import { judgeOutcomes, type Outcome } from './tools/outcomes.js';
import type { Cell } from './tools/policies.js';
import { playDecisions } from './tools/role-play.js';

const { denyFirst, unmatchedDenied, pathPatterns, headers } = authz.eval;

export default journey(
  'Authz-X4',
  { title: 'Evaluation details', needs: ['authz'], requirements: [denyFirst, unmatchedDenied, pathPatterns, headers] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const realCells = [...HEADER_CELLS, ...HEADER_DENIALS, UNMATCHED];
    const canShow = realCells.every((cell) => frame.overlay?.shows(EVALUATION_RULES, cell) ?? true);
    const byCertificate = canShow
      ? await CertificateCalls.onSpares(frame, [...HEADER_CELLS.slice(0, 1), UNMATCHED])
      : undefined;

    const seen = await skipping(check, [denyFirst, unmatchedDenied, pathPatterns], () =>
      provisionally(frame, EVALUATION_RULES, async () => {
        const judge = (row: Requirement, cells: readonly Cell[]): Promise<boolean> =>
          judgeDecisions(frame, row, EVALUATION_RULES, cells);
        const isDenyFirst = await judge(denyFirst, OVERLAPS);
        const patterns = [await judge(pathPatterns, isDenyFirst ? [...MATCHES, ...DENIED_PATHS] : MATCHES)];
        const isDefaultDeny = await deniesByDefault(frame, EVALUATION_RULES);
        if (isDefaultDeny || typeof frame.saved === 'object')
          await judge(unmatchedDenied, [frame.overlay?.unmatched(EVALUATION_RULES) ?? UNMATCHED]);
        if (isDefaultDeny) patterns.push(await judge(pathPatterns, NEAR_MISSES));
        else check(pathPatterns).skip(withoutDefaultDeny());
        return { isDenyFirst, isDefaultDeny, arePatternsRight: patterns.every(Boolean) };
      }),
    );

    if (seen?.isDefaultDeny === false) {
      if (typeof frame.saved !== 'object') await skipping(check, [unmatchedDenied], () => judgeFinalizedDefault(frame));
      return check(headers).skip(withoutDefaultDeny());
    }
    // Probe and real calls may well have a matcher each.
    if (frame.hasProbe && !frame.overlay && seen?.isDenyFirst && seen.arePatternsRight) {
      const outcomes = await orSkip(playDecisions(frame, EVALUATION_RULES, [...MATCHES, ...NEAR_MISSES]));
      if (!(outcomes instanceof Skip) && outcomes.length > 0) judgeOutcomes(check, pathPatterns, outcomes);
    }

    // Probe has no headers, so only real calls can show these.
    const cells = [...HEADER_CELLS, ...(seen?.isDenyFirst === false ? [] : HEADER_DENIALS)];
    await skipping(check, [headers], async () => {
      if (!canShow) throw frame.hiddenByOverlay();
      const asTester = frame.overlay ? [] : await playDecisions(frame, EVALUATION_RULES, cells);
      const bySpare = async (calls: CertificateCalls): Promise<Outcome[]> =>
        (await calls.enforces(UNMATCHED)) ? calls.observe(cells) : [];
      const others = byCertificate ? await orSkip(frame.within(EVALUATION_RULES, () => bySpare(byCertificate))) : [];
      const outcomes = [...asTester, ...(others instanceof Skip ? [] : others)];
      if (frame.overlay && outcomes.length === 0) throw withoutRolePlay(frame);
      judgeOutcomes(check, headers, outcomes);
    });
  },
);

/** A first policy need not deny by default before Finalize. */
async function judgeFinalizedDefault(frame: AuthzFrame): Promise<void> {
  await frame.establish(frame.policyOf(EVALUATION_RULES));
  await judgeDecisions(frame, unmatchedDenied, EVALUATION_RULES, [UNMATCHED], 'after Finalize');
}
