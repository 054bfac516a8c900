// What the host presents in real handshakes, and what it says that it has.
import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { isCertificate } from '../../harness/pki/ssh-certificates.js';
import { fingerprint } from '../../harness/pki/ssh-keys.js';
import { algorithmOf } from '../../harness/pki/ssh-wire.js';
import { NotTried } from '../../harness/support/errors.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { failureOf } from './basics.js';
import { oneSided } from './blame.js';
import { decodeReturnedKey } from './keys.js';
import type { Lab } from './lab.js';
import { credentialz } from './requirements.js';

export const NO_PLAIN_KEY = 'the host presents no plain key';

export function describeKey(blob: Buffer | undefined): string {
  return blob ? fingerprint(blob) : 'no key of that algorithm';
}

export async function listedKeys(dut: Dut): Promise<ReturnType<typeof decodeReturnedKey>[] | RpcError> {
  const response = await orRefusal(dut.call(Credentialz.method.getPublicKeys, {}));
  if (!(response instanceof RpcError)) return response.publicKeys.map(({ publicKey }) => decodeReturnedKey(publicKey));
  if (response.isAboutAccess) throw response;
  return response;
}

/** Every key and certificate that the host proves to hold. */
export async function servedKeys(dut: Dut): Promise<Buffer[]> {
  const served = await dut.ssh.presentedHostKeys();
  for (const blob of served) keysEverServed(dut).add(describeKey(blob));
  return served;
}

/** As `describeKey` names them. */
export function keysEverServed({ memory }: Dut): Set<string> {
  return memory.keep(keysEverServed, () => new Set<string>());
}

export async function servedText(dut: Dut): Promise<string> {
  return (await servedKeys(dut)).map(describeKey).join(', ');
}

export async function servedPlainKeys(dut: Dut): Promise<Buffer[]> {
  return (await servedKeys(dut)).filter((blob) => !isCertificate(blob));
}

export async function fateOfOthers(dut: Dut, before: readonly Buffer[], installed: Buffer): Promise<string> {
  const others = before.filter((blob) => !algorithmOf(blob).startsWith(algorithmOf(installed)));
  if (others.length === 0) return 'the host had none of another algorithm';
  const after = await servedKeys(dut);
  return others
    .map((blob) => `${algorithmOf(blob)} is ${after.some((key) => key.equals(blob)) ? 'still' : 'no longer'} served`)
    .join('; ');
}

/** Compares GetPublicKeys with handshakes. Either may lag behind a change. */
export async function judgeListing({ dut, check }: Lab): Promise<void> {
  const compare = async (): Promise<{ isComplete: boolean; expected: string; actual: string }> => {
    const [listed, due] = [await listedKeys(dut), await servedPlainKeys(dut)];
    if (due.length === 0) throw new NotTried(NO_PLAIN_KEY);
    const expected = due.map(describeKey).join(', ');
    if (listed instanceof RpcError) return { isComplete: false, expected, actual: listed.summary };
    const actual = listed.map(({ blob, encoding }) => `${describeKey(blob)} as ${encoding}`).join(', ') || 'no keys';
    return { isComplete: due.every((wanted) => listed.some(({ blob }) => blob.equals(wanted))), expected, actual };
  };
  const { isComplete, expected, actual } = await dut.ssh.retry(compare, (result) => result.isComplete);
  // A key that was installed and never presented makes the two differ as well.
  const doubt = [failureOf(dut, 'imported key'), failureOf(dut, 'generated key')].find(
    (failure): failure is Unmet => failure instanceof Unmet && !failure.mismatch.actual.startsWith('rejected'),
  );
  const listing = check(credentialz.host.getPublicKeys).on({ rpc: rpcName(Credentialz.method.getPublicKeys) });
  oneSided(listing, doubt).holds(isComplete, expected, actual);
}
