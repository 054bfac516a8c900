// Pathz as a service for generated sequences. An upload waits in the sandbox.
import { RpcError, rpcName } from '../../../harness/kit/grpc.js';
import { orSkip, Skip } from '../../../harness/kit/journey.js';
import { Pathz, PolicyInstance } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { Entry } from '../../common/generated-model.js';
import {
  finalizedOrFound,
  sendingPolicies,
  whatGetReturns,
  whoDecides,
} from '../../common/generated-policy-service.js';
import type { Question, RotatingService, View } from '../../common/generated-service.js';
import type { Labels } from '../../common/labels.js';
import { labelsOf } from '../../common/policy-frame.js';
import { ACTIVE, SANDBOX, type MarkedRules, type PathzFrame } from '../tools/frame.js';
import { isServed, type GnmiCall } from '../tools/gnmi-calls.js';
import { canonicalRules, permit, READ } from '../tools/policies.js';
import { RealCalls } from '../tools/real-calls.js';

interface Policy extends MarkedRules {
  /** Whether it permits the caller's real calls, if there are any. */
  permitsCaller: boolean;
}

export interface RotatingPathz {
  service: RotatingService<Policy>;
  /** Why the sequences show only a part of the row, if so. */
  gap: Skip | undefined;
}

export async function rotatingPathz(frame: PathzFrame): Promise<RotatingPathz> {
  const { lacks } = frame;
  frame.requireLeaveToUpload();
  const noFinalize = await orSkip(requireFinalizing(frame));
  const real = noFinalize ?? (await orSkip(openCalls(frame)));
  if (real instanceof Skip && frame.blindness) throw real;

  function make(labels?: Labels, [finalized]: readonly Policy[] = []): Policy {
    const permitsCaller = !finalized?.permitsCaller;
    const policy =
      real instanceof Skip
        ? frame.policyOf({ rules: [] }, labels)
        : real.calls.caller.blanketPolicy(permitsCaller, { labels });
    return { ...policy, permitsCaller };
  }
  const spoilt = (policy: Policy): MarkedRules =>
    frame.policyOf({ rules: [permit({ user: 'reader' }, READ, '/system/*/hostname')] }, labelsOf(policy));

  function aboutInstance(instance: PolicyInstance, view: View<Policy>): Question[] {
    const { staged, finalized, gone } = view;
    const [due, other] = instance === SANDBOX ? [staged, finalized] : [finalized, staged];
    const others: Entry<Policy>[] = other ? [other, ...gone] : gone;
    const returned = instance === SANDBOX ? staged : finalizedOrFound(frame, finalized);
    const on = `on ${PolicyInstance[instance]}`;
    const decides = (policy: Policy): Promise<boolean> => frame.probesAs(policy, instance);
    return [
      ...(lacks.probe ? [] : whoDecides(`which policy Probe ${on} follows`, due, others, decides)),
      ...(returned && !lacks.get
        ? [whatGetReturns(`Get ${on}`, returned, others, () => frame.get(instance), canonicalRules)]
        : []),
    ];
  }

  function noSandbox(): Question[] {
    const ask = async (): Promise<string> =>
      (await (lacks.get ? frame.probe(SANDBOX) : frame.get(SANDBOX))) instanceof RpcError ? 'an error' : 'an answer';
    return frame.blindness ? [] : [{ text: `${lacks.get ? 'Probe' : 'Get'} on SANDBOX`, expected: 'an error', ask }];
  }

  function realCall(finalized: Entry<Policy> | undefined): Question[] {
    if (real instanceof Skip || !finalized) return [];
    const fateOf = (isPermitted: boolean): string => (isPermitted ? 'served' : 'not served');
    const ask = async (): Promise<string> => fateOf(isServed(await real.calls.caller.make(real.witness)));
    const text = `a real gNMI ${real.witness.method}, which ${finalized.name} decides`;
    return [{ text, expected: fateOf(finalized.material.permitsCaller), ask }];
  }

  const service: RotatingService<Policy> = {
    ...sendingPolicies(frame, !noFinalize, make, spoilt),
    rules: { guardsVersions: true, rejectsInvalid: false },
    evidence: [{ rpc: rpcName(Pathz.method.rotate) }],
    make: (_entity, labels, others) => make(labels, others),
    // The end of the sandbox comes first, since it shows that the device is done with the rotation.
    questions: (view) =>
      view.staged
        ? [...aboutInstance(SANDBOX, view), ...aboutInstance(ACTIVE, view)]
        : [...noSandbox(), ...aboutInstance(ACTIVE, view), ...realCall(view.finalized)],
  };
  return { service, gap: real instanceof Skip ? real : undefined };
}

async function requireFinalizing(frame: PathzFrame): Promise<undefined> {
  frame.requireLeaveToFinalize();
  await frame.requireRemoval();
}

async function openCalls(frame: PathzFrame): Promise<{ calls: RealCalls; witness: GnmiCall }> {
  const calls = await RealCalls.open(frame);
  return { calls, witness: calls.witness() };
}
