import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { KeyKind } from '../../harness/pki/ssh-keys.js';
import { KEY_ENUMS, kindsFor } from './keys.js';

export const NO_GENERATION = 'CanGenerateKey is true for no kind of key';

export async function canGenerate(dut: Dut, kind: KeyKind): Promise<boolean | RpcError> {
  const response = await orRefusal(dut.call(Credentialz.method.canGenerateKey, { keyParams: KEY_ENUMS[kind].keyGen }));
  if (!(response instanceof RpcError)) return response.canGenerate;
  if (response.isAboutAccess) throw response;
  return response;
}

export async function kindToGenerate(dut: Dut): Promise<KeyKind | undefined> {
  for (const kind of kindsFor(dut.profile)) if ((await canGenerate(dut, kind)) === true) return kind;
  return undefined;
}
