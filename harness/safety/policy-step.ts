import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { finalizeInTime } from '../clients/grpc/rotation.js';
import type { Dut } from '../dut/dut.js';
import { installedPolicy, POLICY_SERVICES, type StoredPolicy } from '../dut/policies.js';
import { stepSchema, type ConfigStep } from '../platforms/schema.js';
import { CannotJudge, Irreparable } from '../support/errors.js';

const storedPolicy = z.object({ version: z.string(), createdOn: z.string().regex(/^\d+$/), content: z.string() });

/** Brings back the `saved` policy or, without one, the state of having none. */
export const policyStepSchema = z.object({
  do: z.literal('policy'),
  service: z.enum(['authz', 'pathz']),
  saved: storedPolicy.optional(),
  /** The vendor's way to remove a policy. */
  removal: z.array(stepSchema).optional(),
  /** Installed if a policy that should have been rolled back has stayed and cannot be removed. */
  fallback: storedPolicy.optional(),
  /** The device lacks Get, so there is no looking before or after. */
  isUnread: z.boolean().optional(),
  /** With `isUnread`: a leaf that the suite can read again once the device enforces `fallback`. Later steps need gNMI. */
  reopens: z.string().optional(),
});

export type PolicyStep = z.output<typeof policyStepSchema>;

export async function restorePolicy(
  dut: Dut,
  step: PolicyStep,
  perform: (step: ConfigStep) => Promise<void>,
): Promise<void> {
  const { saved, removal, fallback } = step;
  const service = POLICY_SERVICES[step.service];
  if (step.isUnread) return clearUnread(dut, step, perform);
  const readAfresh = (): ReturnType<typeof installedPolicy> => {
    dut.reconnect();
    return installedPolicy(dut, service);
  };
  // A test policy that has not been rolled back yet may deny the reading.
  const isRestored = async (): Promise<boolean> => isDeepStrictEqual(await orRefusal(readAfresh()), saved);
  const install = async (policy: StoredPolicy): Promise<void> => {
    await (await service.stage(dut, policy, true)).finalize();
    const current = await dut.eventually(readAfresh, (found) => found?.version === policy.version);
    if (current?.version !== policy.version)
      throw new CannotJudge(`the ${service.name} policy "${policy.version}" was uploaded, but is not in force`);
  };

  if (await isRestored()) return;
  if (saved) return install(saved);
  if (fallback && usesGnmi(removal)) await install(fallback);
  for (const command of removal ?? []) await perform(command);
  if (await dut.eventually(isRestored, Boolean)) return;
  if (fallback) await install(fallback);
  throw new Irreparable(
    `the device had no ${service.name} policy, and now has a permissive one that could not be removed`,
  );
}

/** A test policy may deny gNMI to the suite, so a removal that needs gNMI has to follow a permissive one. */
function usesGnmi(steps: readonly ConfigStep[] = []): boolean {
  return steps.some((step) => step.do.startsWith('gnmi-'));
}

async function clearUnread(dut: Dut, step: PolicyStep, perform: (step: ConfigStep) => Promise<void>): Promise<void> {
  if (!step.removal || usesGnmi(step.removal)) await installUnseen(dut, step);
  for (const command of step.removal ?? []) await perform(command);
}

async function installUnseen(dut: Dut, { service, fallback, reopens }: PolicyStep): Promise<void> {
  if (!fallback) return;
  const ending = await finalizeInTime(await POLICY_SERVICES[service].stage(dut, fallback, true));
  if (ending instanceof RpcError) throw ending;
  dut.reconnect();
  if (reopens === undefined) return;
  const isOpen = async (): Promise<boolean> => {
    dut.reconnect();
    const answers = await Promise.all([dut.gnmi.get(reopens), dut.gnmi.subscribeOnce(reopens)].map(orRefusal));
    return answers.some((answer) => answer !== undefined && !(answer instanceof RpcError));
  };
  await dut.eventually(isOpen, Boolean);
}
