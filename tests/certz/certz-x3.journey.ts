import { rpcName } from '../../harness/clients/grpc/connection.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey, type JourneyContext } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { certify, readCsr, type Certificate, type SigningRequest } from '../../harness/pki/x509.js';
import { groupBy } from '../../harness/support/collections.js';
import { Skip } from '../../harness/support/errors.js';
import { Certz, Certificate_KeySource as KeySource } from '../../proto/gen/gnsi/certz_pb.js';
import { requireSomeSuite, supportedSuites, type Suite } from './csr-suites.js';
import { chainOf, nodeOf } from './entities.js';
import { SERVER_NAME } from './fixtures.js';
import { certz } from './requirements.js';
import { Site, siteOrProfile } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

const { canGenerate, generate, fields, rotate } = certz.csr;

export default journey(
  'Certz-X3',
  { title: 'Device-generated CSR', needs: ['certz'], requirements: [canGenerate, generate, fields, rotate] },
  async (context) => {
    const { dut, check, options } = context;
    const supported = await supportedSuites(dut);
    check(canGenerate).observe(supported.map(({ name }) => name).join(', ') || 'none');
    requireSomeSuite(supported);

    await skipping(check, [generate, fields, rotate], async () => {
      const { site, ...place } = await siteOrProfile(context);
      for (const suite of options.slow ? supported : sampleOf(supported)) {
        const row = check(rotate, suite.name);

        // A device that rejects KEY_SOURCE_GENERATED may take the certificate with no key field.
        const withSource = await orRefusal(round(context, place, suite, true));
        const certificate =
          withSource instanceof RpcError ? await orRefusal(round(context, place, suite, false)) : withSource;
        if (certificate instanceof RpcError) row.holds(false, 'the certificate is accepted', answerText(certificate));
        else if (certificate && site instanceof Skip) row.skip(site);
        else if (certificate && site instanceof Site) await site.expectServed(row, certificate, site.home.clients[0]);
      }
      for (const row of [fields, rotate])
        check(row).otherwiseSkip(restingOn(generate, 'the device returned no usable CSR'));
    });
  },
);

/** Each key type that is quick to make, with the digests in turn. */
function sampleOf(suites: readonly Suite[]): Suite[] {
  const byKey = [...groupBy(suites, ({ keyType }) => keyType)].filter(([keyType]) => !/3072|4096/.test(keyType));
  const sample = byKey.flatMap(([, group], index) => group[index % group.length] ?? []);
  return sample.length > 0 ? sample : suites.slice(0, 1);
}

/** Gets a CSR, signs it with the home root whatever its key type, uploads the certificate and finalizes. */
async function round(
  context: JourneyContext,
  { profile, home }: Pick<Site, 'profile' | 'home'>,
  suite: Suite,
  namesKeySource: boolean,
): Promise<Certificate | undefined> {
  const { dut } = context;
  const check = context.check(generate, suite.name).on({ rpc: rpcName(Certz.method.canGenerateCSR) });
  const request = {
    sslProfileId: profile.id,
    rotateRequest: { case: 'generateCsr' as const, value: { params: suite.params } },
  };
  const begun = await orRefusal(dut.rotate(profile.rotationKind, request, dut.deadlines.keyGeneration));
  if (begun instanceof RpcError) return void check.holds(false, 'a CSR', answerText(begun));
  const { rotation, answer } = begun;
  const bytes =
    answer.rotateResponse.case === 'generatedCsr'
      ? answer.rotateResponse.value.certificateSigningRequest?.certificateSigningRequest
      : undefined;
  const csr = bytes && (await readCsr(bytes));

  if (!csr) {
    check.holds(false, 'a CSR', 'nothing readable');
    await rotation.abandon();
    return undefined;
  }
  const describe = ({
    isSelfSigned,
    keyType,
    digest,
    commonName,
  }: Pick<SigningRequest, 'isSelfSigned' | 'keyType' | 'digest' | 'commonName'>): string =>
    `a ${isSelfSigned ? 'valid' : 'wrong'} signature${digest ? ` with ${digest}` : ''}, a key ${keyType}, and CN=${commonName}`;
  check.equal(describe(csr), describe({ ...suite, isSelfSigned: true, commonName: SERVER_NAME }));
  const { country, organization } = suite.params;
  context
    .check(fields, suite.name)
    .equal(
      `C=${csr.country}, O=${csr.organization}, ${csr.dnsNames.includes(SERVER_NAME) ? 'with' : 'without'} the DNS name`,
      `C=${country}, O=${organization}, with the DNS name`,
    );

  const certificate = await certify(home.root, csr.publicKey, {
    usage: 'server',
    commonName: SERVER_NAME,
    dnsName: SERVER_NAME,
  });
  const key = namesKeySource ? ({ case: 'keySource', value: KeySource.GENERATED } as const) : undefined;
  await rotation.send(await profile.uploadOf([chainOf(nodeOf(certificate.pem, key))]));
  await finalizeOrThrow(rotation);
  return certificate;
}
