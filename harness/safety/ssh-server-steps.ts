// Undo steps for the SSH server's settings. They look before they act, since the device may have rolled back itself.
import { HOST_ROTATION, methodsRequest, type HostRequest } from '../dut/credentialz.js';
import type { Dut } from '../dut/dut.js';
import { blobOfLine, fingerprint } from '../pki/ssh-keys.js';
import { CannotJudge, Irreparable } from '../support/errors.js';

export async function commitToHost(dut: Dut, request: HostRequest): Promise<void> {
  const { rotation } = await dut.rotate(HOST_ROTATION, request);
  await rotation.finalize();
}

export async function restoreMethods(dut: Dut, methods: readonly string[]): Promise<void> {
  const areOffered = async (): Promise<boolean> => {
    const { methods: offered } = await dut.ssh.greeting();
    return offered.toSorted().join() === methods.toSorted().join();
  };
  // An SSH server that does not answer is all the more reason to mend it over gRPC.
  if (await areOffered().catch(() => false)) return;
  await commitToHost(dut, methodsRequest(methods));
  if (!(await dut.ssh.retry(areOffered, Boolean)))
    throw new CannotJudge(`the SSH server does not offer ${methods.join(', ')} again`);
}

export async function expectHostKey(dut: Dut, line: string): Promise<void> {
  const key = blobOfLine(line);
  if ((await dut.ssh.awaitPresented(key))?.equals(key)) return;
  throw new Irreparable(`the device did not roll back to ${fingerprint(key)}, and its private key cannot be read back`);
}
