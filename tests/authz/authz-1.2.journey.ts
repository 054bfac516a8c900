import { journey, skipping } from '../../harness/kit/journey.js';
import {
  BY_DENY_RULE,
  BY_EMPTY_DENY_RULE,
  BY_EMPTY_REQUEST,
  EMPTY_REQUEST_RULES,
} from './cases/empty-request-cases.js';
import { authz } from './requirements.js';
import { judgeDecisions, provisionally } from './tools/decisions.js';
import { AuthzFrame } from './tools/frame.js';
import { RealCalls } from './tools/real-calls.js';

const {
  eval: { emptyParts, denyFirst },
  enforce,
} = authz;

export default journey(
  'Authz-1.2',
  { title: 'Empty request', needs: ['authz'], requirements: [emptyParts, denyFirst, enforce.realCalls] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const cells = [...BY_EMPTY_REQUEST, ...BY_DENY_RULE];
    async function judge(when: string): Promise<void> {
      await judgeDecisions(frame, emptyParts, EMPTY_REQUEST_RULES, BY_EMPTY_REQUEST, when);
      // Without Probe, it would take a rule that denies the tester everything.
      if ((await judgeDecisions(frame, denyFirst, EMPTY_REQUEST_RULES, BY_DENY_RULE, when)) && frame.hasProbe)
        await judgeDecisions(frame, emptyParts, EMPTY_REQUEST_RULES, BY_EMPTY_DENY_RULE, when);
    }
    const calls = frame.missingConsent ? undefined : await RealCalls.prepare(frame, cells);

    // 1. Upload a policy with an empty request. Probe follows it before Finalize.
    await skipping(context.check, [emptyParts, denyFirst], () =>
      provisionally(frame, EMPTY_REQUEST_RULES, () => judge('before Finalize')),
    );

    // 2. Finalize it. Probe and real calls follow it.
    await frame.establish(frame.policyOf(EMPTY_REQUEST_RULES));
    if (frame.hasProbe) await judge('after Finalize');
    await calls?.judgeFinalized(EMPTY_REQUEST_RULES, cells);
  },
);
