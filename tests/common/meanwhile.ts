// What another operator does while a rotation is open. None of it may commit that rotation, or lose its upload.
import { orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { CannotJudge, orSkip, Skip, type JourneyContext } from '../../harness/kit/journey.js';
import { ACCOUNT_ROTATION } from '../../harness/kit/ssh.js';
import { passwordChange } from '../credentialz/tools/account-changes.js';

/** Each resolves to whether the device took it. */
export type Errands = Record<string, () => Promise<boolean>>;

/** A device may turn any of them away during a rotation. Resolves to a text that names those that it took. */
export async function runErrands(errands: Errands): Promise<string> {
  const taken: string[] = [];
  for (const [name, run] of Object.entries(errands)) if (await run()) taken.push(name);
  return `(meanwhile: ${taken.join(', ') || 'nothing that the device took'})`;
}

export async function isTaken(request: Promise<unknown>): Promise<boolean> {
  const answer = await orSkip(orRefusal(request));
  return !(answer instanceof Skip || answer instanceof RpcError);
}

/** Two changes of the configuration. With `isRotated`, a credentialz rotation is finalized between them. */
export function accountErrands({ dut, accounts }: JourneyContext, { isRotated = true } = {}): Errands {
  async function rotate(username: string): Promise<boolean> {
    const { request } = passwordChange(username, accounts.newPassword());
    const attempt = async (): Promise<boolean> => {
      const rotation = dut.openRotation(ACCOUNT_ROTATION);
      await rotation.send(request);
      return (await rotation.finalize()) === 'ok';
    };
    // A device with one lock for all services refuses it, or leaves it unanswered.
    return dut.testTls.persist(attempt, dut).catch((error: unknown) => {
      if (error instanceof RpcError || error instanceof CannotJudge) return false;
      throw error;
    });
  }
  let hasRotated = false;
  return {
    'an account made and removed': () =>
      isTaken(accounts.briefly(async (username) => (hasRotated = isRotated && (await rotate(username))))),
    'a rotation of its password': () => Promise.resolve(hasRotated),
  };
}
