// Authz as a service for generated sequences. An upload is in force at once.
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import { canonicalPolicy, type AuthzDocument, type StoredPolicy } from '../../../harness/kit/policies.js';
import {
  finalizedOrFound,
  sendingPolicies,
  whatGetReturns,
  whoDecides,
} from '../../common/generated-policy-service.js';
import { deadEntries, liveEntry, type Question, type RotatingService } from '../../common/generated-service.js';
import type { Labels } from '../../common/labels.js';
import { enforcementOf } from '../tools/enforcement.js';
import { PROBE, type AuthzFrame, type MarkedPolicy } from '../tools/frame.js';
import { PLAIN_RULES, ruleFor } from '../tools/policies.js';

interface Policy extends MarkedPolicy {
  /** Of the telling calls, it denies the tester this one. */
  denies?: HarmlessCall;
}

const ROLE = 'player';
/** An upload has to differ from the finalized policy and from the staged one. */
const TELLING_CALLS = 3;

export interface RotatingAuthz {
  service: RotatingService<Policy>;
  /** Why the sequences show only a part of the row, if so. */
  gap: Skip | undefined;
}

export async function rotatingAuthz(frame: AuthzFrame): Promise<RotatingAuthz> {
  const { dut } = frame;
  frame.requireLeaveToUpload();
  const noFinalize = frame.missingConsent ? new NotTried(frame.missingConsent) : await orSkip(frame.requireRemoval());
  const enforcement = await enforcementOf(frame);
  if (enforcement instanceof Skip && !frame.hasProbe) throw enforcement;
  const own = await frame.ownCalls();
  // Without Probe, the frame's markers are such calls already.
  const calls = enforcement instanceof Skip || !frame.hasProbe ? [] : enforcement.calls.slice(0, TELLING_CALLS);
  const isLive = enforcement instanceof Skip || enforcement.isLive;

  function make(labels?: Labels, others: readonly Policy[] = []): Policy {
    const denies = calls.find((call) => others.every((other) => other.denies !== call)) ?? calls[0];
    if (!denies) return frame.policyOf(PLAIN_RULES, labels);
    const rules = { allow: [ruleFor(ROLE, ...calls.map(({ rpc }) => rpc))], deny: [ruleFor(ROLE, denies.rpc)] };
    const policy = frame.playing(ROLE, rules, calls);
    return { ...policy, ...(labels && { version: labels.version, createdOn: `${labels.createdOn}` }), denies };
  }

  function realCalls({ rpc }: HarmlessCall): Question {
    const ask = async (): Promise<string> =>
      (await own.denied(dut, calls)).map((call) => call.rpc).join(', ') || 'none';
    return { text: "which of the tester's real calls are denied", expected: rpc, ask };
  }

  const service: RotatingService<Policy> = {
    ...sendingPolicies(frame, !noFinalize, make, withNamelessRule),
    rules: { guardsVersions: true, rejectsInvalid: true },
    evidence: [CALLS.authzRotate, ...(frame.hasProbe ? [PROBE] : [])],
    make: (_entity, labels, others) => make(labels, others),
    questions(view) {
      const [live, dead] = [liveEntry(view), deadEntries(view)];
      const decides = (policy: Policy): Promise<boolean> => frame.decides(policy);
      const areCallsDue = isLive || !view.staged;
      // That Get shows an upload before Finalize is only advice.
      const returned = view.staged ? undefined : finalizedOrFound(frame, view.finalized);
      return [
        ...(frame.hasProbe ? whoDecides('which policy Probe follows', live, dead, decides) : []),
        // There are few markers, so two uploads may have the same.
        ...(!frame.hasProbe && areCallsDue ? whoDecides('which policy real calls follow', live, [], decides) : []),
        ...(areCallsDue && live?.material.denies ? [realCalls(live.material.denies)] : []),
        ...(returned ? [whatGetReturns('Get', returned, dead, () => frame.get(), canonicalPolicy)] : []),
      ];
    },
  };
  return { service, gap: noFinalize ?? (enforcement instanceof Skip ? enforcement : undefined) };
}

/** The last rule is a marker's, so the policy stays harmless on a device that takes it. */
function withNamelessRule(policy: Policy): StoredPolicy {
  const document = JSON.parse(policy.content) as AuthzDocument;
  const rules = document.allow_rules;
  const spoilt = [...rules.slice(0, -1), { ...rules.at(-1), name: undefined }];
  return { ...policy, content: JSON.stringify({ ...document, allow_rules: spoilt }) };
}
