import { status } from '@grpc/grpc-js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { NotApplicable } from '../../harness/support/errors.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { SERVER_NAME } from './fixtures.js';

const KEYS = ['rsa 2048', 'rsa 3072', 'rsa 4096', 'ec prime256v1', 'ec secp384r1', 'ec secp521r1'];
/** In the order of the enum CSRSuite, which starts at 1. */
const SUITES = [
  ...KEYS.flatMap((keyType) => ['SHA-256', 'SHA-384', 'SHA-512'].map((digest) => ({ keyType, digest }))),
  { keyType: 'ed25519', digest: undefined },
].map((suite, index) => ({
  ...suite,
  name: [suite.keyType, suite.digest ?? []].flat().join(' '),
  params: {
    csrSuite: index + 1,
    commonName: SERVER_NAME,
    country: 'US',
    organization: 'gnsi-conformance',
    san: { dns: [SERVER_NAME] },
  },
}));
export type Suite = (typeof SUITES)[number];

export async function supportedSuites(dut: Dut): Promise<Suite[]> {
  const supported: Suite[] = [];
  for (const suite of SUITES) {
    const answer = await orRefusal(dut.call(Certz.method.canGenerateCSR, { params: suite.params }));
    if (answer instanceof RpcError && answer.isAboutAccess) throw answer;
    if (answer instanceof RpcError && answer.code === status.UNIMPLEMENTED) break;
    if (!(answer instanceof RpcError) && answer.canGenerate) supported.push(suite);
  }
  return supported;
}

export function requireSomeSuite(supported: readonly Suite[]): void {
  if (supported.length === 0) throw new NotApplicable('CanGenerateCSR is true for no suite');
}
