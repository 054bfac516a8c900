import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { requireConsent } from '../../harness/journey/options.js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { AuthzFrame } from './frame.js';
import { denied, permitted, principalOf, type Rules } from './policies.js';
import { RealCalls } from './real-calls.js';
import { authz } from './requirements.js';

const {
  eval: { emptyParts, denyFirst },
  enforce,
} = authz;
const { gnmiGet, gribiGet, gnoiTime, gnoiPing } = CALLS;

// The deny rule also takes gNMI from the tester, until the earlier policy is back.
const RULES: Rules = {
  allow: [
    { name: 'gRIBI for anyone', source: { principals: ['*'] }, request: { paths: ['/gribi.gRIBI/*'] } },
    { name: 'an empty request', source: { principals: [principalOf('admin')] }, request: {} },
    { name: 'no request', source: { principals: [principalOf('gnoi-ping')] } },
  ],
  deny: [{ name: 'gNMI for nobody', source: { principals: ['*'] }, request: { paths: ['/gnmi.gNMI/*'] } }],
};
const BY_EMPTY_REQUEST = [permitted('admin', gribiGet), permitted('admin', gnoiTime), permitted('gnoi-ping', gnoiPing)];
const BY_DENY_RULE = [denied('admin', gnmiGet), denied('deny-all', gnmiGet)];

export default journey(
  'Authz-1.2',
  { title: 'Empty request', needs: ['authz'], requirements: [emptyParts, denyFirst, enforce.realCalls] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const cells = [...BY_EMPTY_REQUEST, ...BY_DENY_RULE];
    async function probe(when: string): Promise<void> {
      await frame.judgeProbes(emptyParts, BY_EMPTY_REQUEST, when);
      await frame.judgeProbes(denyFirst, BY_DENY_RULE, when);
    }
    const calls = context.options.allow.includes('policies') && (await RealCalls.prepare(frame, cells));
    await skipping(context.check, [emptyParts, denyFirst], () => frame.within(RULES, () => probe('before Finalize')));

    requireConsent(context.options, 'policies');
    await frame.establish(frame.policyOf(RULES));
    await probe('after Finalize');
    if (calls) await calls.judge(enforce.realCalls, cells);
  },
);
