import { skipping } from '../../harness/kit/journey.js';
import { acctz } from './requirements.js';
import { AUTHORIZATION_RULES, pathDenied } from './rules/authorization.js';
import { GRPC_RULES } from './rules/grpc.js';
import { applyRules, requirementsOf } from './rules/rule.js';
import { streamMessages } from './rules/streams.js';
import { identity } from './rules/user.js';
import { observe } from './tools/observe.js';
import { denyByAuthz, denyByPathz } from './tools/policy-denials.js';
import { requireSampleCall } from './tools/sample-calls.js';
import { accountingJourney } from './tools/service.js';

const { grpc, authz } = acctz;
const RULES = [...GRPC_RULES, streamMessages, ...AUTHORIZATION_RULES, pathDenied, identity];

export default accountingJourney(
  'ACCTZ-X12',
  { title: 'Denials by a policy', needs: ['acctz'], allow: ['policy-uploads'], requirements: requirementsOf(RULES) },
  async (context) => {
    const { dut, check } = context;
    await requireSampleCall(dut);
    const { trails } = await observe(dut, async (activity) => {
      await skipping(check, [grpc.recorded, authz.pathDenied], () => denyByPathz(context, activity));
      await skipping(check, [grpc.recorded, authz.deny], () => denyByAuthz(context, activity));
    });
    applyRules(RULES, trails, context);
  },
);
