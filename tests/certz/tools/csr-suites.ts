import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import type { Dut } from '../../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable } from '../../../harness/kit/journey.js';
import {
  Certz,
  CSRSuite,
  type CSRParamsSchema,
  type RotateCertificateRequestSchema,
} from '../../../proto/gen/gnsi/certz_pb.js';
import { SERVER_NAME } from './fixtures.js';

const KEYS = ['rsa 2048', 'rsa 3072', 'rsa 4096', 'ec prime256v1', 'ec secp384r1', 'ec secp521r1'];
const SUITE_IDS = Object.values(CSRSuite)
  .filter((id): id is CSRSuite => typeof id === 'number')
  .slice(1);
/** In the order of the enum CSRSuite, which starts at 1. */
const SUITES = [
  ...KEYS.flatMap((keyType) => ['SHA-256', 'SHA-384', 'SHA-512'].map((digest) => ({ keyType, digest }))),
  { keyType: 'ed25519', digest: undefined },
].map((suite, index) => ({
  ...suite,
  name: [suite.keyType, suite.digest ?? []].flat().join(' '),
  params: {
    csrSuite: SUITE_IDS[index],
    commonName: SERVER_NAME,
    country: 'US',
    organization: 'gnsi-conformance',
    san: { dns: [SERVER_NAME] },
  },
}));
export type Suite = (typeof SUITES)[number];

export type CsrParams = MessageInitShape<typeof CSRParamsSchema>;

/** Undefined on a device without the RPC. An error counts as a no. */
export async function canGenerate(dut: Dut, params: CsrParams | undefined): Promise<boolean | undefined> {
  const answer = await orRefusal(dut.call(Certz.method.canGenerateCSR, { params }));
  if (!(answer instanceof RpcError)) return answer.canGenerate;
  if (answer.isAboutAccess) throw answer;
  return answer.code === status.UNIMPLEMENTED ? undefined : false;
}

/** Asked once a run. On a device without the RPC, both are empty. */
export function suitesOf(dut: Dut): Promise<Record<'supported' | 'denied', Suite[]>> {
  return dut.memory.once(suitesOf, async () => {
    const suites = { supported: [] as Suite[], denied: [] as Suite[] };
    for (const suite of SUITES) {
      const answer = await canGenerate(dut, suite.params);
      if (answer === undefined) break;
      suites[answer ? 'supported' : 'denied'].push(suite);
    }
    return suites;
  });
}

export async function supportedSuites(dut: Dut): Promise<Suite[]> {
  return (await suitesOf(dut)).supported;
}

export function isQuick({ keyType }: Suite): boolean {
  return !keyType.startsWith('rsa');
}

export function quickestOf(suites: readonly Suite[]): Suite | undefined {
  return suites.find(isQuick) ?? suites[0];
}

export function csrRequest(
  sslProfileId: string,
  params: CsrParams,
): MessageInitShape<typeof RotateCertificateRequestSchema> {
  return { sslProfileId, rotateRequest: { case: 'generateCsr', value: { params } } };
}

export function requireSomeSuite(supported: readonly Suite[]): void {
  if (supported.length === 0) throw new NotApplicable('CanGenerateCSR is true for no suite');
}
