import { groupBy } from '../../harness/kit/basics.js';
import type { Certificate } from '../../harness/kit/certificates.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotApplicable, restingOn, Skip, skipping, type JourneyContext } from '../../harness/kit/journey.js';
import { EVERY_FIELD } from './cases/csr-cases.js';
import { certz } from './requirements.js';
import { CsrDesk, type Issued } from './tools/csr-desk.js';
import { judgeFreshness, judgeRefusals } from './tools/csr-limits.js';
import {
  canGenerate,
  csrRequest,
  isQuick,
  quickestOf,
  requireSomeSuite,
  suitesOf,
  type Suite,
} from './tools/csr-suites.js';
import { rotatableProfile } from './tools/hosting.js';
import { Site, siteOrProfile } from './tools/site.js';
import { finalizeOrThrow } from './tools/ssl-profile.js';

const { canGenerate: claims, generate, fields, refused, freshKey, rotate } = certz.csr;

export default journey(
  'Certz-X3',
  {
    title: 'Device-generated CSR',
    needs: ['certz'],
    requirements: [claims, generate, fields, refused, freshKey, rotate],
  },
  async (context) => {
    const { dut, check, options } = context;
    const { supported, denied } = await suitesOf(dut);
    check(claims).observe(supported.map(({ name }) => name).join(', ') || 'none');
    if (supported.length + denied.length > 0)
      await skipping(check, [refused], async () => {
        const profile = await rotatableProfile(context);

        await judgeRefusals(context, new CsrDesk(context, profile, await profile.homeFamily()));
      });
    requireSomeSuite(supported);

    await skipping(check, [generate, fields, freshKey, rotate], async () => {
      const { site, profile, home } = await siteOrProfile(context);
      const desk = new CsrDesk(context, profile, home);
      const [sample, quickest] = [options.slow ? supported : sampleOf(supported), quickestOf(supported) as Suite];
      await askForEveryField(context, desk, quickest);
      await askWithoutSan(context, desk, quickest);
      for (const suite of supported.filter((each) => isQuick(each) && !sample.includes(each)))
        await (await desk.obtain(suite))?.rotation.abandon();

      async function judgeRound(subject: string, obtain: () => Promise<Issued | undefined>): Promise<void> {
        const row = check(rotate, subject);
        // A device that rejects KEY_SOURCE_GENERATED may take the certificate with no key field.
        const withSource = await orRefusal(install(desk, await obtain(), true));
        const certificate =
          withSource instanceof RpcError ? await orRefusal(install(desk, await obtain(), false)) : withSource;
        if (certificate instanceof RpcError) row.holds(false, 'the certificate is accepted', answerText(certificate));
        else if (certificate && site instanceof Skip) row.skip(site);
        else if (certificate && site instanceof Site) await site.expectServed(row, certificate, home.clients[0]);
      }
      for (const suite of sample) await judgeRound(suite.name, () => desk.obtain(suite));
      await skipping(check, [rotate], () =>
        judgeRound('the second of two CSRs on a stream', () => secondCsr(context, desk, quickest)),
      );
      await judgeFreshness(context, desk, quickest);
      for (const row of [fields, freshKey, rotate])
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

/** Before the others, so that a field that lingers shows in them. */
async function askForEveryField({ dut, check }: JourneyContext, desk: CsrDesk, suite: Suite): Promise<void> {
  const params = { ...suite.params, ...EVERY_FIELD };
  if (!(await canGenerate(dut, params))) return check(fields, 'every field').doesNotApply('CanGenerateCSR denies it');
  await (await desk.obtain({ ...suite, name: `${suite.name}, with every field` }, params))?.rotation.abandon();
}

async function askWithoutSan({ dut, check }: JourneyContext, desk: CsrDesk, suite: Suite): Promise<void> {
  const [name, params] = [`${suite.name}, without a SAN`, { ...suite.params, san: undefined }];
  if (!(await canGenerate(dut, params))) return check(fields, name).doesNotApply('CanGenerateCSR denies it');
  await (await desk.obtain({ ...suite, name }, params))?.rotation.abandon();
}

async function secondCsr({ dut }: JourneyContext, desk: CsrDesk, suite: Suite): Promise<Issued | undefined> {
  const first = await desk.obtain(suite);
  if (!first) return undefined;
  const request = csrRequest(desk.profile.id, suite.params);
  const answer = await orRefusal(first.rotation.send(request, dut.deadlines.keyGeneration));
  if (answer instanceof RpcError) throw new NotApplicable(`a second CSR on one stream is ${answerText(answer)}`);
  return desk.judge(first.rotation, answer, suite);
}

async function install(
  desk: CsrDesk,
  issued: Issued | undefined,
  namesKeySource: boolean,
): Promise<Certificate | undefined> {
  if (!issued) return undefined;
  const [certificate, entity] = await desk.certified(issued.csr, namesKeySource);
  await issued.rotation.send(await desk.profile.uploadOf([entity]));
  await finalizeOrThrow(issued.rotation);
  return certificate;
}
