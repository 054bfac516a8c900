// What the host presents in real handshakes, and what it says that it has.
import type { Dut } from '../../../harness/kit/device.js';
import { orRefusal, RpcError, rpcName } from '../../../harness/kit/grpc.js';
import { NotTried, Unmet } from '../../../harness/kit/journey.js';
import { algorithmOf, fingerprint, isCertificate, kindOf, SshKeyPair, type KeyKind } from '../../../harness/kit/ssh.js';
import { Credentialz, KeyType, type PublicKey } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import { failureOf } from './basics.js';
import { oneSided } from './blame.js';
import { decodeReturnedKey, KEY_ENUMS, type Key } from './keys.js';
import type { Lab } from './lab.js';

export const NO_PLAIN_KEY = 'the host presents no plain key';

export function describeKey(blob: Buffer | undefined): string {
  return blob ? fingerprint(blob) : 'no key of that algorithm';
}

export type ReturnedKey = ReturnType<typeof decodeReturnedKey> & { keyType: KeyType };

export function returnedKey({ publicKey, keyType }: PublicKey): ReturnedKey {
  return { ...decodeReturnedKey(publicKey), keyType };
}

/** A certificate, or a key of a kind that `KeyType` lacks, has no right value. */
export function keyTypeCells(keys: readonly ReturnedKey[]): TableCell[] {
  const nameOf = (type: KeyType): string => (type in KeyType ? KeyType[type] : `${type}`);
  return keys.flatMap(({ blob, keyType }) => {
    const kind = kindOf(blob);
    return kind ? { name: describeKey(blob), expected: nameOf(KEY_ENUMS[kind].keyType), actual: nameOf(keyType) } : [];
  });
}

export async function listedKeys(dut: Dut): Promise<ReturnedKey[] | RpcError> {
  const response = await orRefusal(dut.call(Credentialz.method.getPublicKeys, {}));
  if (!(response instanceof RpcError)) return response.publicKeys.map(returnedKey);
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

/** Compares GetPublicKeys with handshakes. Either may lag behind a change. `gone` are keys that the host has had and lost. */
export async function judgeListing({ dut, check }: Lab, subject?: string, gone: readonly Buffer[] = []): Promise<void> {
  const compare = async (): Promise<{ isComplete: boolean; expected: string; actual: string }> => {
    const [listed, due] = [await listedKeys(dut), await servedPlainKeys(dut)];
    if (due.length === 0) throw new NotTried(NO_PLAIN_KEY);
    const stale = gone.filter((blob) => !due.some((key) => key.equals(blob)));
    const expected = [...due.map(describeKey), ...stale.map((blob) => `not ${describeKey(blob)}`)].join(', ');
    if (listed instanceof RpcError) return { isComplete: false, expected, actual: listed.summary };
    const actual = listed.map(({ blob, encoding }) => `${describeKey(blob)} as ${encoding}`).join(', ') || 'no keys';
    const isListed = (wanted: Buffer): boolean => listed.some(({ blob }) => blob.equals(wanted));
    return { isComplete: due.every(isListed) && !stale.some(isListed), expected, actual };
  };
  const { isComplete, expected, actual } = await dut.ssh.retry(compare, (result) => result.isComplete);
  // A key that was installed and never presented makes the two differ as well.
  const doubt = [failureOf(dut, 'imported key'), failureOf(dut, 'generated key')].find(
    (failure): failure is Unmet => failure instanceof Unmet && !failure.mismatch.actual.startsWith('rejected'),
  );
  const listing = check(credentialz.host.getPublicKeys, subject).on({ rpc: rpcName(Credentialz.method.getPublicKeys) });
  oneSided(listing, doubt).holds(isComplete, expected, actual);
}

export async function judgeListedTypes({ dut, check }: Lab): Promise<void> {
  const listed = await listedKeys(dut);
  const cells = listed instanceof RpcError ? [] : keyTypeCells(listed);
  judgeTable(check, credentialz.host.keyType, 'GetPublicKeys', cells, 'it lists no key of a known kind');
}

/** New host keys, in the encoding that the device takes. No rotation may be open. */
export async function newHostKeys(lab: Lab, kinds: readonly KeyKind[]): Promise<Key[]> {
  const { encoding } = await lab.newKey('host');
  const pairs = await Promise.all(kinds.map((kind) => SshKeyPair.generate(kind)));
  for (const { privateText } of pairs) lab.dut.secrets.add(privateText);
  return pairs.map((pair) => ({ pair, encoding }));
}
