import { journey } from '../../harness/journey/journey.js';
import { CALLS, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import { AuthzFrame } from './frame.js';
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
    await frame.within({ allow }, async () => {
      await frame.judgeProbes(
        principalPatterns,
        CASES.flatMap(([call, , matches]) => matches.map((role) => permitted(role, call))),
      );
      await frame.requireDefaultDeny();
      await frame.judgeProbes(
        principalPatterns,
        CASES.flatMap(([call, , , misses]) => misses.map((role) => denied(role, call))),
      );
    });
  },
);
