import * as z from 'zod';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { outwaitLock } from '../clients/grpc/rotation-lock.js';
import { finalizeInTime, type AnyRotation } from '../clients/grpc/rotation.js';
import type { Dut } from '../dut/dut.js';
import { installedPolicy, POLICY_SERVICES, type PolicyService, type StoredPolicy } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { stepSchema } from '../platforms/schema.js';
import { Irreparable, Superseded } from '../support/errors.js';
import { poll } from '../support/waiting.js';
import { performStep } from './config-steps.js';
import { Ledger } from './ledger.js';
import { hasSameRules, isOfARun, isRotating, isSamePolicy, probedPolicy, type Held } from './policy-sight.js';
import { isTestPolicy } from './test-policies.js';
import type { Undo } from './undo.js';

const storedPolicy = z.object({ version: z.string(), createdOn: z.string().regex(/^\d+$/), content: z.string() });

/** Brings back the `saved` policy or, without one, the state of having none. */
export const policyStepSchema = z.object({
  do: z.literal('policy'),
  service: z.enum(['authz', 'pathz']),
  saved: storedPolicy.optional(),
  /** `saved` only stands in for having none, which will do as well. */
  orNone: z.boolean().optional(),
  /** The vendor's way to remove a policy. */
  removal: z.array(stepSchema).optional(),
  /** Installed if a policy that should have been rolled back has stayed and cannot be removed. */
  fallback: storedPolicy.optional(),
  /** The earlier policy was not read, so the way back ends with none or with `fallback`. */
  isUnread: z.boolean().optional(),
  /** With `isUnread`: Probe did not name the version of a test policy, so it cannot tell whose policy is in force. */
  hidesVersion: z.boolean().optional(),
  /** With `isUnread`: a leaf that the suite can read again once the device enforces `fallback`. Later steps need gNMI. */
  reopens: z.string().optional(),
});

export type PolicyStep = z.output<typeof policyStepSchema>;

export function restoringPolicy(dut: Dut, step: PolicyStep): Undo | Promise<Undo> {
  const restoration = new Restoration(dut, step, POLICY_SERVICES[step.service]);
  return step.isUnread ? restoration.ofUnread() : restoration.ofRead();
}

/** Replaces or removes no policy but one that a run has uploaded. */
class Restoration {
  private hasUploaded = false;
  private hasTriedRemoval = false;
  private read = (): Promise<Held> => installedPolicy(this.dut, this.service);

  constructor(
    private readonly dut: Dut,
    private readonly step: PolicyStep,
    private readonly service: PolicyService,
  ) {}

  ofRead(): Undo {
    const { saved, removal } = this.step;
    return {
      look: () => this.look(),
      act: () => (saved ? this.install(saved) : removal ? this.remove() : this.leavePermissive()),
    };
  }

  async ofUnread(): Promise<Undo> {
    const { dut, service, step } = this;
    const act = (): Promise<void> => (step.removal ? this.remove() : this.reopen());
    const look = (): Promise<string | undefined> => this.look();
    if (await dut.services.has(service.rpcs.get)) return { look, act };
    this.read = () => probedPolicy(dut, service);
    const probed = step.hidesVersion ? undefined : await orRefusal(this.read());
    if (probed && !(probed instanceof RpcError)) return { look, act };
    // Nothing tells which policy is in force, and a test policy must not stay.
    this.isDue = () => Promise.resolve(true);
    return { act };
  }

  private async look(): Promise<string | undefined> {
    const { dut, service, step } = this;
    dut.reconnect();
    const isOpen = await poll(
      () => isRotating(dut, service),
      (isLocked) => !isLocked,
      { what: `a rotation of the ${service.name} policy to end`, ms: dut.deadlines.streamEnd, signal: dut.signal },
    );
    // Its Finalize may have been lost, although Get shows the upload.
    if (isOpen && this.hasUploaded) return `a rotation of the ${service.name} policy is still open`;
    const found = await this.read();
    if (this.isRestored(found)) return undefined;
    if (!found) return `the device has no ${service.name} policy`;
    if (step.saved || step.isUnread || isTestPolicy(service.name, found))
      return `the ${service.name} policy "${found.version}" of a test is in force`;
    const rest = `the device had no ${service.name} policy, and now has a permissive one that could not be removed`;
    if (!step.removal) throw new Irreparable(rest);
    return rest;
  }

  /** Throws if the policy is somebody else's. Having none is a run's doing: a journey removes one, or a rollback loses it. */
  private isRestored(found: Held): boolean {
    const { service } = this;
    const { saved, orNone, isUnread, removal, fallback } = this.step;
    if (!found) return !saved || orNone === true;
    if (isUnread ? !removal && found.version === fallback?.version : isSamePolicy(service, found, saved)) return true;
    if (this.hasUploaded && saved && hasSameRules(service, found, saved))
      if (found.version === saved.version || !TEST_NAMES.version.matches(found.version))
        throw new Irreparable(
          `the ${service.name} policy is back, but as "${found.version}" of ${found.createdOn} and not as "${saved.version}" of ${saved.createdOn}`,
        );
    const isFallback = this.hasUploaded && fallback && hasSameRules(service, found, fallback);
    if (isFallback || isOfARun(service, found, saved)) return false;
    throw new Superseded(`the ${service.name} policy in force, "${found.version}", is not a test policy`);
  }

  /** Asked right before each write. */
  private isDue = async (): Promise<boolean> => {
    const { dut, service } = this;
    // A test policy that has not been rolled back yet may deny the reading.
    const found = await dut.eventually(
      () => this.readAfresh(),
      (answer) => !(answer instanceof RpcError),
    );
    if (!(found instanceof RpcError)) return !this.isRestored(found);
    const probed = await orRefusal(probedPolicy(dut, service));
    const version = probed instanceof RpcError ? undefined : probed?.version;
    // Test policies keep Get open, so one that denies it is likely the operator's.
    if (version === undefined ? found.isAboutAccess : !TEST_NAMES.version.matches(version)) throw found;
    return true;
  };

  private readAfresh(): Promise<Held | RpcError> {
    this.dut.reconnect();
    return orRefusal(this.read());
  }

  private async install(policy: StoredPolicy | undefined): Promise<void> {
    if (!policy) return;
    const { dut, service } = this;
    // Whoever holds the lock may be finalizing a policy, so each attempt looks anew.
    const attempt = async (): Promise<AnyRotation | false> => (await this.isDue()) && service.forceAtOnce(dut, policy);
    const rotation = await outwaitLock(attempt, dut);
    if (!rotation) return;
    this.hasUploaded = true;
    Ledger.of(dut).reinstalled.add(service.name);
    const ending = await finalizeInTime(rotation);
    if (ending instanceof RpcError) throw ending;
    dut.reconnect();
  }

  private async remove(): Promise<void> {
    const { removal = [] } = this.step;
    // A test policy may deny gNMI to the suite. And where the removal has failed once, nobody waits shut out for the next.
    const needsOpening = this.hasTriedRemoval || removal.some((step) => step.do.startsWith('gnmi-'));
    this.hasTriedRemoval = true;
    try {
      if (needsOpening) await this.reopen();
    } finally {
      if (await this.isDue()) for (const command of removal) await performStep(this.dut, command);
    }
  }

  /** No later upload brings back the state of having none, so the device's own rollback gets its time first. */
  private async leavePermissive(): Promise<void> {
    if (!this.hasUploaded)
      await this.dut.eventually(
        () => this.readAfresh(),
        (found) => !found,
      );
    await this.reopen();
  }

  private async reopen(): Promise<void> {
    const { dut } = this;
    const { fallback, reopens } = this.step;
    await this.install(fallback);
    if (reopens === undefined) return;
    const isOpen = async (): Promise<boolean> => {
      dut.reconnect();
      const answers = await Promise.all([dut.gnmi.get(reopens), dut.gnmi.subscribeOnce(reopens)].map(orRefusal));
      return answers.some((answer) => answer !== undefined && !(answer instanceof RpcError));
    };
    await dut.eventually(isOpen, Boolean);
  }
}
