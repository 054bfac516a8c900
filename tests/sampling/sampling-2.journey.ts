import { journey } from '../../harness/kit/journey.js';
import { operation, replyText, type Refusal, type XmlTree } from '../../harness/kit/netconf.js';
import { expectRefused, expectTag, uniqueName } from '../common/yang-model.js';
import { sampling } from './requirements.js';
import { reportDefectiveFilters } from './tools/observations.js';
import { openSampling, Point } from './tools/point.js';
import { Traffic } from './tools/traffic.js';

const { error, filter, limits, sampler } = sampling;

const FILTER_TYPES = ['interfaces', 'action', 'ip-version', 'ip-v4-ttl', 'ip-v4-prot', 'frame-size', 'frame-payload'];
/** More than these would load a device for no more than an observation. */
const MAX_SAMPLERS_TRIED = 16;

export default journey(
  'Sampling-2',
  {
    title: 'Refuse bad samplers',
    needs: ['netconf'],
    requirements: [sampler.invalidRefused, filter.whenFalse, error.tags, limits.enforced, filter.defective],
  },
  async (context) => {
    const { dut, check } = context;
    const point = await Point.find(await openSampling(context), await Traffic.open(dut));
    const control = await point.establish();
    const duplicate = await point.model.edit(control.tree({ ...operation('create'), ...point.baseline() }));
    check(error.tags, 'create of an existing sampler').holds(
      duplicate?.tags.includes('data-exists') === true,
      'data-exists',
      replyText(duplicate),
    );
    await control.remove();

    const invalid: [subject: string, XmlTree, tag?: string][] = [
      ['no ratio', point.baseline({ ratio: undefined })],
      ['no destination type', point.baseline({ destination: undefined })],
      ['no destination-ip', point.baseline({}, { 'destination-ip': undefined })],
      ['no destination-port', point.baseline({}, { 'destination-port': undefined })],
      ['ratio 0', point.baseline({ ratio: 0 }), 'invalid-value'],
      ['port 70000', point.baseline({}, { 'destination-port': 70_000 }), 'invalid-value'],
    ];
    for (const [subject, content, tag] of invalid) {
      const { refusal, stored } = await point.offer(content);
      expectRefused(check(sampler.invalidRefused, subject), refusal, stored.exists);
      if (tag) expectTag(check(error.tags, subject), refusal, tag);
    }

    const action = { name: 'f', type: 'action', actions: { action: 'forwarded' } };
    const plain = await point.offer(point.baseline({ filters: action }));
    if (plain.refusal) check(filter.whenFalse).skip(`an action filter is ${replyText(plain.refusal)} anyway`);
    else {
      const { refusal, stored } = await point.offer(point.baseline({ filters: { ...action, version: 'ipv4' } }));
      expectRefused(check(filter.whenFalse), refusal, stored.at('filters', 'version').exists);
      if (refusal) expectTag(check(error.tags, 'the value of another filter type'), refusal, 'unknown-element');
    }
    await reportDefectiveFilters(point);
    await reportLimits(point);
  },
);

async function reportLimits(point: Point): Promise<void> {
  const { model, facts } = point;
  const report = (subject: string, refusal: Refusal | undefined): void =>
    model.check(limits.enforced, subject).observe(replyText(refusal));
  const [maxRatio, maxSamplers] = [facts.number('max-ratio'), facts.number('max-samplers')];
  if (maxRatio && maxRatio < 2 ** 32 - 1)
    report('a ratio above max-ratio', (await point.offer(point.baseline({ ratio: maxRatio + 1 }))).refusal);
  const type = FILTER_TYPES.find((candidate) => !point.offers(candidate));
  if (type)
    report(
      `the filter ${type}, which it does not offer`,
      (await point.offer(point.baseline({ filters: { name: 'f', type } }))).refusal,
    );

  const name = uniqueName();
  const removePoint = await model.willMake(`point ${name}`, { points: { ...operation('delete'), name } });
  const refusal = await model.edit({ points: { name, samplers: { name, ...point.baseline() } } });
  report('an invented point', refusal);
  if (!refusal) await removePoint();

  if (maxSamplers === undefined || maxSamplers >= MAX_SAMPLERS_TRIED) return;
  if ((await point.othersSamplers()).length > 0)
    return model.check(limits.enforced, 'one sampler too many').skip('it could displace the samplers of others');
  let last: Refusal | undefined;
  for (let count = 0; !last && count <= maxSamplers; count++)
    last = await model.edit((await point.newSampler()).tree(point.baseline({ ratio: maxRatio ?? point.ratio })));
  report('one sampler too many', last);
}
