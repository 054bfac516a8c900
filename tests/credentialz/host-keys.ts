// What the host presents in real handshakes, and what it says that it has.
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { Check, Judge } from '../../harness/journey/checks.js';
import { CERTIFICATE_SUFFIX } from '../../harness/pki/ssh-certificates.js';
import { fingerprint } from '../../harness/pki/ssh-keys.js';
import { algorithmOf } from '../../harness/pki/ssh-wire.js';
import { decodeReturnedKey } from './keys.js';

const ALGORITHMS = ['ssh-ed25519', 'ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp521', 'rsa-sha2-512'];

export function describeKey(blob: Buffer | undefined): string {
  return blob ? fingerprint(blob) : 'no key of that algorithm';
}

export async function expectPresented(dut: Dut, check: Judge, blob: Buffer): Promise<boolean> {
  const presented = await dut.ssh.awaitPresented(blob);
  return check.holds(presented?.equals(blob) ?? false, describeKey(blob), describeKey(presented));
}

export async function listedKeys(dut: Dut): Promise<ReturnType<typeof decodeReturnedKey>[] | RpcError> {
  const response = await orRefusal(dut.call(Credentialz.method.getPublicKeys, {}));
  if (!(response instanceof RpcError)) return response.publicKeys.map(({ publicKey }) => decodeReturnedKey(publicKey));
  if (response.isAboutAccess) throw response;
  return response;
}

/** Every key and certificate that the host proves to hold. */
export async function servedKeys(dut: Dut): Promise<Buffer[]> {
  const served: Buffer[] = [];
  for (const algorithm of ALGORITHMS.flatMap((name) => [name, name + CERTIFICATE_SUFFIX])) {
    const blob = await dut.ssh.presentedHostKey([algorithm]);
    if (blob) served.push(blob);
  }
  return served;
}

export async function fateOfOthers(dut: Dut, before: readonly Buffer[], installed: Buffer): Promise<string> {
  const others = before.filter((blob) => !algorithmOf(blob).startsWith(algorithmOf(installed)));
  if (others.length === 0) return 'the host had none of another algorithm';
  const after = await servedKeys(dut);
  return others
    .map((blob) => `${algorithmOf(blob)} is ${after.some((key) => key.equals(blob)) ? 'still' : 'no longer'} served`)
    .join('; ');
}

export function judgeListing(
  check: Check,
  listed: Awaited<ReturnType<typeof listedKeys>>,
  due: readonly Buffer[],
): void {
  const expected = ['status OK', ...due.map(describeKey)].join(', with ');
  if (listed instanceof RpcError) return void check.holds(false, expected, listed.summary);
  const isComplete = due.every((wanted) => listed.some(({ blob }) => blob.equals(wanted)));
  const actual = listed.map(({ blob, encoding }) => `${describeKey(blob)} as ${encoding}`).join(', ');
  check.on({ rpc: rpcName(Credentialz.method.getPublicKeys) }).holds(isComplete, expected, actual || 'no keys');
}
