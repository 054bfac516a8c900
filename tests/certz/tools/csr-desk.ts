// Asks one profile for CSRs, and judges each as it comes.
import { certify, readCsr, type Certificate, type SigningRequest } from '../../../harness/kit/certificates.js';
import { answerText, orRefusal, RpcError, rpcName } from '../../../harness/kit/grpc.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import {
  Certificate_KeySource as KeySource,
  Certz,
  type RotateCertificateResponse,
} from '../../../proto/gen/gnsi/certz_pb.js';
import { judgeTable } from '../../common/table.js';
import { EVERY_FIELD, hasName, namesDue } from '../cases/csr-cases.js';
import { certz } from '../requirements.js';
import { csrRequest, type CsrParams, type Suite } from './csr-suites.js';
import { chainOf, nodeOf, type Entity } from './entities.js';
import { SERVER_NAME, type Family } from './fixtures.js';
import type { CertzRotation, SslProfile } from './ssl-profile.js';

const { generate, fields } = certz.csr;

type Traits = Pick<SigningRequest, 'isSelfSigned' | 'keyType' | 'digest' | 'commonName'>;

export interface Issued {
  rotation: CertzRotation;
  csr: SigningRequest;
}

export class CsrDesk {
  /** The public key of each CSR so far. */
  readonly keys: string[] = [];

  constructor(
    private readonly context: JourneyContext,
    readonly profile: SslProfile,
    private readonly home: Family,
  ) {}

  /** On a new stream, which stays open. */
  async ask(params: CsrParams): Promise<{ rotation: CertzRotation; answer: RotateCertificateResponse } | RpcError> {
    const { context, profile } = this;
    const { dut } = context;
    return orRefusal(dut.rotate(profile.rotationKind, csrRequest(profile.id, params), dut.deadlines.keyGeneration));
  }

  /** For params that the device has said yes to. Undefined if no CSR came. */
  async obtain(suite: Suite, params: CsrParams = suite.params): Promise<Issued | undefined> {
    const begun = await this.ask(params);
    if (!(begun instanceof RpcError)) return this.judge(begun.rotation, begun.answer, suite, params);
    this.context.check(generate, suite.name).holds(false, 'a CSR', answerText(begun));
    return undefined;
  }

  async judge(
    rotation: CertzRotation,
    { rotateResponse: response }: RotateCertificateResponse,
    suite: Suite,
    params: CsrParams = suite.params,
  ): Promise<Issued | undefined> {
    const { check } = this.context;
    const row = check(generate, suite.name).on({ rpc: rpcName(Certz.method.canGenerateCSR) });
    const bytes =
      response.case === 'generatedCsr' && response.value.certificateSigningRequest?.certificateSigningRequest;
    const csr = bytes && (await readCsr(bytes));
    if (!csr) {
      row.holds(false, 'a CSR', 'nothing readable');
      await rotation.abandon();
      return undefined;
    }
    row.equal(describe(csr), describe({ ...suite, isSelfSigned: true, commonName: SERVER_NAME }));
    this.keys.push(Buffer.from(csr.publicKey.rawData).toString('base64'));

    const due = namesDue(params);
    const stale = namesDue(EVERY_FIELD).filter(
      (name) => hasName(csr.names, name) && !due.some(({ value }) => value === name.value),
    );
    const cells = [...due, ...stale].map((name) => ({
      name: name.field,
      held: due.includes(name) && hasName(csr.names, name),
      expected: `${due.includes(name) ? 'with' : 'without'} ${name.value}`,
      actual: csr.names.join('; '),
    }));
    judgeTable(check, fields, suite.name, cells);
    return { rotation, csr };
  }

  /** Signed by the home root, whatever its key type. */
  async certified({ publicKey }: SigningRequest, namesKeySource: boolean): Promise<[Certificate, Entity]> {
    const contents = { usage: 'server', commonName: SERVER_NAME, dnsName: SERVER_NAME } as const;
    const certificate = await certify(this.home.root, publicKey, contents);
    const key = namesKeySource ? ({ case: 'keySource', value: KeySource.GENERATED } as const) : undefined;
    return [certificate, chainOf(nodeOf(certificate.pem, key))];
  }
}

function describe({ isSelfSigned, keyType, digest, commonName }: Traits): string {
  return `a ${isSelfSigned ? 'valid' : 'wrong'} signature${digest ? ` with ${digest}` : ''}, a key ${keyType}, and CN=${commonName}`;
}
