import { CALLS } from '../../harness/dut/harmless-calls.js';
import { orSkip, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { Skip } from '../../harness/support/errors.js';
import type { CertificateCalls } from './certificate-calls.js';
import { deniesByDefault, judgeDecisions, provisionally, withoutDefaultDeny } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { judgeOutcomes, type Outcome, type RealCell } from './outcomes.js';
import { denied, permitted, ruleFor } from './policies.js';
import { type Rules } from '../../harness/safety/authz-policy.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';
import { playDecisions } from './role-play.js';

const { denyFirst, unmatchedDenied, pathPatterns, headers } = authz.eval;
const { gnmiGet, gnmiSet, gnmiCapabilities, gribiGet, gnoiTime, gnoiPing } = CALLS;

const RULES: Rules = {
  allow: [
    ruleFor('narrow-allow', gnmiGet.rpc),
    ruleFor('wide-allow', '/gnmi.gNMI/*'),
    ruleFor('exact', gnmiGet.rpc, '/gnoi.system.System/Tim', '/gnoi.system.System/Pings'),
    ruleFor('prefix', '/gnmi.*'),
    ruleFor('suffix', '*/Get'),
    ruleFor('star', '*'),
    ruleFor('several', gnoiTime.rpc, gribiGet.rpc),
    {
      ...ruleFor('headers', gnoiTime.rpc),
      request: {
        paths: [gnoiTime.rpc],
        headers: [
          { key: 'x-site', values: ['north', 'south'] },
          { key: 'x-ticket', values: ['change-*'] },
        ],
      },
    },
  ],
  deny: [ruleFor('narrow-allow', '/gnmi.gNMI/*'), ruleFor('wide-allow', gnmiSet.rpc)],
};

const OVERLAPS = [denied('narrow-allow', gnmiGet), denied('wide-allow', gnmiSet)];
const MATCHES = [
  permitted('exact', gnmiGet),
  ...[gnmiGet, gnmiCapabilities].map((call) => permitted('prefix', call)),
  ...[gnmiGet, gribiGet].map((call) => permitted('suffix', call)),
  ...[gnmiSet, gnoiPing].map((call) => permitted('star', call)),
  ...[gnoiTime, gribiGet].map((call) => permitted('several', call)),
];
const NEAR_MISSES = [
  ...[gnmiSet, gnoiTime, gnoiPing].map((call) => denied('exact', call)),
  denied('prefix', gnoiTime),
  denied('suffix', gnmiSet),
  denied('several', gnoiPing),
];
const HEADER_CELLS: RealCell[] = [
  { ...permitted('headers', gnoiTime), headers: { 'x-site': 'south', 'x-ticket': 'change-7' } },
  { ...denied('headers', gnoiTime), headers: { 'x-site': 'south' } },
  { ...denied('headers', gnoiTime), headers: { 'x-ticket': 'change-7' } },
  { ...denied('headers', gnoiTime), headers: { 'x-site': 'east', 'x-ticket': 'change-7' } },
];

export default journey(
  'Authz-X4',
  { title: 'Evaluation details', needs: ['authz'], requirements: [denyFirst, unmatchedDenied, pathPatterns, headers] },
  async (context) => {
    const { check } = context;
    const frame = await AuthzFrame.open(context);
    const unmatched = denied('nobody', gnoiTime);
    const { byCertificate } = await RealCalls.prepare(frame, [...HEADER_CELLS, unmatched]);

    const isDefaultDeny = await skipping(check, [denyFirst, unmatchedDenied, pathPatterns], () =>
      provisionally(frame, RULES, async () => {
        await judgeDecisions(frame, denyFirst, RULES, OVERLAPS);
        await judgeDecisions(frame, pathPatterns, RULES, MATCHES);
        const denies = await deniesByDefault(frame, RULES);
        if (denies || typeof frame.saved === 'object') await judgeDecisions(frame, unmatchedDenied, RULES, [unmatched]);
        else check(unmatchedDenied).doesNotApply('a first policy need not deny by default before Finalize');
        if (denies) await judgeDecisions(frame, pathPatterns, RULES, NEAR_MISSES);
        else check(pathPatterns).skip(withoutDefaultDeny());
        return denies;
      }),
    );

    // Probe has no headers, so only real calls can show these.
    if (isDefaultDeny === false) return check(headers).skip(withoutDefaultDeny());
    await skipping(check, [headers], async () => {
      const asTester = await playDecisions(frame, RULES, HEADER_CELLS);
      const bySpare = async (calls: CertificateCalls): Promise<Outcome[]> =>
        (await calls.enforces(unmatched)) ? calls.observe(HEADER_CELLS) : [];
      const others = byCertificate ? await orSkip(frame.within(RULES, () => bySpare(byCertificate))) : [];
      judgeOutcomes(check, headers, [...asTester, ...(others instanceof Skip ? [] : others)]);
    });
  },
);
