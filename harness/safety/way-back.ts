// Shows that a change could be undone, before it is made.
import { status } from '@grpc/grpc-js';
import { RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import type { ConfigStep, Showing } from '../platforms/schema.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import type { ChangeKind } from './change-kinds.js';
import { goesOverSsh, isPathStep, performStep } from './config-steps.js';
import { Ledger } from './ledger.js';
import { isOwnPlace, type RevertStep } from './revert-step.js';
import { proveLogin } from './ssh-steps.js';

/** A second try tells a fault from a mishap. More would count towards a lockout. */
const TRIES = 2;

/** Skips what follows once such a change has stayed. Keychains are exempt: they are inert, and their deletion is judged. */
export function requireNoneStuck(dut: Dut, kind: ChangeKind): void {
  if (kind !== 'keychain' && Ledger.of(dut).stuck.has(kind))
    throw new NotTried(`a change is not made, since an earlier one of its kind (${kind}) could not be undone`);
}

/** For steps that cannot be tried out. Skips what follows unless they could at least be sent. */
export async function requireChannel(dut: Dut, steps: readonly (ConfigStep | Showing)[]): Promise<void> {
  if (steps.some((step) => ('do' in step ? goesOverSsh(step) : step.read === 'ssh-exec')))
    await proving(dut, 'a login over SSH', () => proveLogin(dut));
}

/**
 * Takes the steps that remove a new thing, while there is none. `recipe` names what they were filled in from, which is
 * tried once a run. The device's refusal of a Set is thrown as it is.
 */
export async function rehearseRemoval(dut: Dut, recipe: string, { parts }: RevertStep): Promise<void> {
  await proving(dut, recipe, async () => {
    for (const { step, spot } of parts) {
      if (!step || (isPathStep(step) && !(step.do === 'gnmi-delete' && spot?.before === null && isOwnPlace(spot))))
        continue;
      await performStep(dut, step).catch((error: unknown) => {
        // Devices refuse to delete what is not there in many ways. Only these say that they would refuse it later too.
        const isAboutAbsence = error instanceof RpcError && !error.isAboutAccess && error.code !== status.UNIMPLEMENTED;
        if (!(isPathStep(step) && isAboutAbsence)) throw error;
      });
    }
  });
}

async function proving(dut: Dut, key: string, trial: () => Promise<void>): Promise<void> {
  const failures = dut.memory.keep(`the way back: ${key}`, (): CannotJudge[] => []);
  await dut.memory.once(`the way back works: ${key}`, async () => {
    while (failures.length < TRIES) {
      try {
        return await trial();
      } catch (error) {
        if (!(error instanceof CannotJudge) || dut.signal.aborted) throw error;
        failures.push(error);
      }
    }
    const failure = failures.at(-1) as CannotJudge;
    if (failure instanceof RpcError) throw failure;
    throw new NotTried(`a change is not made, since its way back does not work: ${failure.message}`);
  });
}
