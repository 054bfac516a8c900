import type { DutConfig } from '../../testbed/dut-config.js';
import type { Description } from './model.js';
import { listedSteps, sent } from './steps.js';

type Forms = Record<'harmless' | 'displacing' | 'finalized' | 'unread', Description>;

const WORDS = {
  authz: {
    clients: 'gRPC',
    harmless:
      "It is the device's own policy, or one that permits all if it has none, with further rules for test identities.",
    isHarmlessIf: "the device's own policy, if it has one, can be read and parsed",
  },
  pathz: {
    clients: 'gNMI',
    harmless: "It is the device's own policy, with further rules for test identities.",
    isHarmlessIf: 'the device has a pathz policy, and it can be read',
  },
};

export function policyChanges({ profile }: DutConfig, service: 'authz' | 'pathz'): Forms {
  const { clients, harmless, isHarmlessIf } = WORDS[service];
  const undoSteps = listedSteps(profile[service].removal);
  const canRemove = undoSteps.length > 0;
  const steps = sent(service, 'Rotate');
  const cancel =
    'The rotation is cancelled. If the device does not roll back, its earlier policy is uploaded and finalized.';
  const withoutPolicy = canRemove
    ? 'On a device that had none, the policy is removed.'
    : `A device that had none then keeps a permissive one (profile.${service}.removal).`;
  const undone = (how: string): Pick<Description, 'undo' | 'undoSteps'> => ({
    undo: `${how} ${withoutPolicy}`,
    undoSteps,
  });
  return {
    harmless: {
      title: `Test ${service} policies that keep everybody's rights, not finalized`,
      does: `Uploads a policy. ${harmless}`,
      steps,
      condition: `${isHarmlessIf}. Otherwise any upload needs --allow policy-uploads`,
      noticedBy: `Whoever rotates the ${service} policy at the same moment is refused as busy.`,
      ...undone(cancel),
    },
    displacing: {
      title: `Test ${service} policies in place of the device's own, not finalized`,
      does: 'Uploads policies, malformed ones too, that do not keep the rights of others.',
      steps,

      noticedBy: `Other ${clients} clients are refused, or get rights that they did not have, meanwhile.`,
      ...undone(cancel),
    },
    finalized: {
      title: `Finalized test ${service} policies`,
      does: `Puts test policies in force for the length of a journey${service === 'pathz' && canRemove ? ', and tries the steps that remove one' : ''}.`,
      steps: sent(service, 'Rotate, with Finalize'),
      noticedBy: `Other ${clients} clients are shut out meanwhile.`,
      ...undone('The earlier policy is uploaded and finalized.'),
      ...(canRemove ? {} : { isLasting: true }),
    },
    unread: {
      title: `Losing the device's ${service} policy`,
      does: 'Finalizes test policies although the earlier one could not be saved.',
      condition: `the device lacks ${service} Get`,
      noticedBy: `All ${clients} clients, from then on.`,
      undo: `The device's own policy is lost, and it is left with ${canRemove ? 'none' : 'a permissive one'}.`,
      undoSteps,
      isLasting: true,
    },
  };
}
