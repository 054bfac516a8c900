import { CALLS } from '../../harness/dut/harmless-calls.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { judgeDecisions, provisionally } from './decisions.js';
import { AuthzFrame } from './frame.js';
import { denied, permitted, principalOf } from './policies.js';
import { type Rules } from '../../harness/safety/authz-policy.js';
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
    async function judge(when: string): Promise<void> {
      await judgeDecisions(frame, emptyParts, RULES, BY_EMPTY_REQUEST, when);
      await judgeDecisions(frame, denyFirst, RULES, BY_DENY_RULE, when);
    }
    const calls = frame.missingConsent ? undefined : await RealCalls.prepare(frame, cells);

    await skipping(context.check, [emptyParts, denyFirst], () =>
      provisionally(frame, RULES, () => judge('before Finalize')),
    );
    await frame.establish(frame.policyOf(RULES));
    if (frame.hasProbe) await judge('after Finalize');
    await calls?.judgeFinalized(RULES, cells);
  },
);
