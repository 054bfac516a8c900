import { journey } from '../../harness/journey/journey.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { AuthzFrame } from './frame.js';
import { denied, permitted, ruleFor, type Rules } from './policies.js';
import { RealCalls, type RealCell } from './real-calls.js';
import { authz } from './requirements.js';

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
    const frame = await AuthzFrame.open(context);
    const unmatched = denied('nobody', gnoiTime);
    const calls = await RealCalls.prepare(frame, [...HEADER_CELLS, unmatched]);
    await frame.within(RULES, async () => {
      await frame.judgeProbes(denyFirst, OVERLAPS);
      await frame.judgeProbes(pathPatterns, MATCHES);
      if (frame.saved || !(await frame.permits(unmatched))) await frame.judgeProbes(unmatchedDenied, [unmatched]);
      await frame.requireDefaultDeny();
      await frame.judgeProbes(pathPatterns, NEAR_MISSES);
      await calls.requireEnforced(unmatched);
      await calls.judge(headers, HEADER_CELLS);
    });
  },
);
