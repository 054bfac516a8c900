// What generated sequences do alike with authz and with pathz.
import { RpcError } from '../../harness/kit/grpc.js';
import { CannotJudge } from '../../harness/kit/journey.js';
import type { StoredPolicy } from '../../harness/kit/policies.js';
import type { Entry } from './generated-model.js';
import type { Question, Request, RotatingService } from './generated-service.js';
import type { PolicyFrame } from './policy-frame.js';

type Sending = 'canFinalize' | 'choices' | 'reset' | 'open' | 'send' | 'intrude' | 'finalize';

export function sendingPolicies<Policy extends StoredPolicy>(
  frame: PolicyFrame<Policy>,
  canFinalize: boolean,
  plain: () => Policy,
  spoilt: (policy: Policy) => StoredPolicy,
): Pick<RotatingService<Policy>, Sending> {
  function policyOf({ materials: [policy], isInvalid }: Request<Policy>): StoredPolicy {
    if (!policy) throw new CannotJudge('an upload needs a policy');
    return isInvalid ? spoilt(policy) : policy;
  }
  let isFirst = true;
  return {
    canFinalize,
    choices: [['policy']],
    async reset() {
      const policy = plain();
      if (canFinalize) {
        await frame.establish(policy);
        return [['policy', { version: policy.version, material: policy }]];
      }
      // Only the undo could mend the device's own policy, and that is not to be called on time and again.
      if (!isFirst) throw frame.withoutUploadConsent('no known policy can be put back');
      isFirst = false;
      // An overlay may be refused for what it was laid over.
      await (await frame.stageAsSetUp(policy)).abandon();
      return [];
    },
    open: (request) => frame.stage(policyOf(request), request.isForced),
    send: (rotation, request) => frame.restage(rotation, policyOf(request), request.isForced),
    intrude: (request) => frame.intrude(policyOf(request)),
    finalize: (rotation) => frame.finalize(rotation),
  };
}

/** Which of these uploads decide, as told by rules that only each has. */
export function whoDecides<Policy>(
  text: string,
  due: Entry<Policy> | undefined,
  others: readonly Entry<Policy>[],
  decides: (policy: Policy) => Promise<boolean>,
): Question[] {
  const entries = due ? [due, ...others] : others;
  const none = 'another policy';
  async function ask(): Promise<string> {
    const answers = await Promise.all(entries.map(({ material }) => decides(material)));
    return entries.flatMap(({ name }, index) => (answers[index] ? name : [])).join(' and ') || none;
  }
  return entries.length > 0 ? [{ text, expected: due?.name ?? none, ask }] : [];
}

/** What Get returns, by the upload that each part is of. No rule of the operator's is quoted. */
export function whatGetReturns(
  text: string,
  due: Pick<Entry<StoredPolicy>, 'name' | 'material'>,
  others: readonly Entry<StoredPolicy>[],
  get: () => Promise<StoredPolicy | RpcError>,
  canonical: (policy: StoredPolicy) => string,
): Question {
  const parts: Record<string, (policy: StoredPolicy) => string> = {
    rules: canonical,
    version: ({ version }) => version,
    created_on: ({ createdOn }) => createdOn,
  };
  function describe(answer: StoredPolicy | RpcError): string {
    if (answer instanceof RpcError) return answer.summary;
    const sourceOf = (partOf: (policy: StoredPolicy) => string): string =>
      [due, ...others].find(({ material }) => partOf(material) === partOf(answer))?.name ?? 'something else';
    return Object.entries(parts)
      .map(([part, partOf]) => `${part} of ${sourceOf(partOf)}`)
      .join(', ');
  }
  return { text, expected: describe(due.material), ask: async () => describe(await get()) };
}

/** What has to be in force while no upload is, if it can be read. */
export function finalizedOrFound<Policy extends StoredPolicy>(
  { saved }: PolicyFrame<Policy>,
  finalized: Entry<Policy> | undefined,
): Pick<Entry<StoredPolicy>, 'name' | 'material'> | undefined {
  if (saved === 'unread') return undefined;
  return finalized ?? (saved && { name: "the device's own policy", material: saved });
}
