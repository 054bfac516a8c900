import { rpcName } from '../../harness/clients/grpc/connection.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NEEDS_SLOW } from '../../harness/journey/options.js';
import { certify, readCsr, type Certificate } from '../../harness/pki/x509.js';
import { NotTried } from '../../harness/support/errors.js';
import { Certz, Certificate_KeySource as KeySource } from '../../proto/gen/gnsi/certz_pb.js';
import { chainOf, nodeOf } from './entities.js';
import { SERVER_NAME } from './fixtures.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { finalizeOrThrow } from './ssl-profile.js';

const { canGenerate, generate, rotate } = certz.csr;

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
type Suite = (typeof SUITES)[number];

export default journey(
  'Certz-X3',
  { title: 'Device-generated CSR', needs: ['certz'], requirements: [canGenerate, generate, rotate] },
  async (context) => {
    const { dut, check, options } = context;
    const supported: Suite[] = [];
    for (const suite of SUITES) {
      if ((await dut.call(Certz.method.canGenerateCSR, { params: suite.params })).canGenerate) supported.push(suite);
    }
    check(canGenerate).observe(supported.map(({ name }) => name).join(', ') || 'none');
    if (supported.length === 0) throw new NotTried('CanGenerateCSR is true for no suite');

    const quick = supported.filter(
      ({ keyType }, index) => !/3072|4096/.test(keyType) && supported[index - 1]?.keyType !== keyType,
    );
    const chosen = options.slow ? supported : quick.length > 0 ? quick : supported.slice(0, 1);
    if (chosen.length < supported.length) check(generate, 'the other suites').skip(NEEDS_SLOW);

    const site = await Site.open(context);
    for (const suite of chosen) {
      const row = check(rotate, suite.name);
      // A device that rejects KEY_SOURCE_GENERATED may take the certificate with no key field.
      const withSource = await orRefusal(round(site, suite, true));
      const certificate =
        withSource instanceof RpcError ? await requireAccepted(row, round(site, suite, false)) : withSource;
      if (certificate) await site.expectServed(row, certificate, site.home.clients[0]);
      else row.skip('the device returned no usable CSR');
    }
  },
);

/** Gets a CSR, signs it with the home root whatever its key type, uploads the certificate and finalizes. */
async function round(site: Site, suite: Suite, namesKeySource: boolean): Promise<Certificate | undefined> {
  const { dut, profile, home } = site;
  const check = site.check(generate, suite.name).on({ rpc: rpcName(Certz.method.canGenerateCSR) });
  const request = {
    sslProfileId: profile.id,
    rotateRequest: { case: 'generateCsr' as const, value: { params: suite.params } },
  };
  const { rotation, answer } = await requireAccepted(
    check,
    dut.rotate(profile.rotationKind, request, dut.deadlines.keyGeneration),
  );
  const bytes =
    answer.rotateResponse.case === 'generatedCsr'
      ? answer.rotateResponse.value.certificateSigningRequest?.certificateSigningRequest
      : undefined;
  const csr = bytes && (await readCsr(bytes));

  const describe = (isSelfSigned: boolean, keyType: string, name: string): string =>
    `a ${isSelfSigned ? 'valid' : 'wrong'} signature, a key ${keyType}, and CN=${name}`;
  const actual = csr ? describe(csr.isSelfSigned, csr.keyType, csr.commonName) : 'no readable CSR';
  check.equal(actual, describe(true, suite.keyType, SERVER_NAME));
  if (!csr) {
    await rotation.abandon();
    return undefined;
  }
  if (csr.digest !== suite.digest || !csr.dnsNames.includes(SERVER_NAME))
    check.observe(`digest ${csr.digest ?? 'none'}, DNS names [${csr.dnsNames.join(', ')}]`);

  const certificate = await certify(home.root, csr.publicKey, {
    usage: 'server',
    commonName: SERVER_NAME,
    dnsName: SERVER_NAME,
  });
  const key = namesKeySource ? ({ case: 'keySource', value: KeySource.GENERATED } as const) : undefined;
  await rotation.send(profile.uploadOf([chainOf(nodeOf(certificate.pem, key))]));
  await finalizeOrThrow(rotation);
  return certificate;
}
