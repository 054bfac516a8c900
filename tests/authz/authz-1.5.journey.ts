import { CALLS, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { CertificateCalls } from './certificate-calls.js';
import { deniesByDefault, judgeProbes, withoutDefaultDeny } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { isRight, judgeOutcomes } from './outcomes.js';
import { denied, permitted, principalOf } from './policies.js';
import { authz } from './requirements.js';

const { principalPatterns } = authz.eval;
const { gnmiGet, gnmiSet, gribiGet, gribiModify, gnoiPing } = CALLS;

/** For each call: its principals, who matches them, and who nearly does. */
const CASES: [HarmlessCall, string[], string[], string[]][] = [
  [gnmiGet, [principalOf('exact')], ['exact'], ['exactly', 'exac', 'Exact', 'in/exact']],
  [gnmiSet, [`${principalOf('team')}*`], ['team', 'team/a', 'teamwork'], ['tea', 'other/team']],
  [gribiGet, ['*/oncall'], ['oncall', 'team/oncall'], ['oncall/2', 'notoncall']],
  [gribiModify, ['*'], ['anyone', 'spiffe://other.example/x'], []],
  [gnoiPing, [principalOf('one'), principalOf('two')], ['one', 'two'], ['three']],
];

export default journey(
  'Authz-1.5',
  { title: 'Prefix and suffix principals', needs: ['authz'], requirements: [principalPatterns] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const allow = CASES.map(([{ rpc }, principals]) => ({
      name: rpc,
      source: { principals },
      request: { paths: [rpc] },
    }));
    const matches = CASES.flatMap(([call, , roles]) => roles.map((role) => permitted(role, call)));
    const misses = CASES.flatMap(([call, , , roles]) => roles.map((role) => denied(role, call)));

    if (frame.hasProbe) {
      return frame.within({ allow }, async () => {
        await judgeProbes(frame, principalPatterns, matches);
        if (!(await deniesByDefault(frame, { allow }))) throw withoutDefaultDeny();
        await judgeProbes(frame, principalPatterns, misses);
      });
    }
    // The tester has one name, so without Probe only certificates can try patterns.
    const strangers = [gnmiGet, gnmiSet].map((call) => denied('nobody', call));
    const calls = await CertificateCalls.anywhere(frame, [...matches, ...misses, ...strangers]);
    await frame.within({ allow }, async () => {
      if (!(await calls.observe(strangers)).every(isRight)) throw withoutDefaultDeny();
      judgeOutcomes(context.check, principalPatterns, await calls.observe([...matches, ...misses]));
    });
  },
);
