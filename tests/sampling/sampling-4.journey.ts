import { journey, NotTried, skipping } from '../../harness/kit/journey.js';
import { sampling } from './requirements.js';
import { TAG_OFFSET } from './tools/frames.js';
import { reportDefectiveFilters } from './tools/observations.js';
import { openSampling, Point } from './tools/point.js';
import { requireSource, Traffic, type Sample } from './tools/traffic.js';

const { filter, stream } = sampling;

const TAG = 0x5a;
const FILTERS = [
  { name: 'version', type: 'ip-version', version: 'ipv4' },
  { name: 'payload', type: 'frame-payload', 'frame-payload': { offset: TAG_OFFSET, match: Buffer.of(TAG) } },
];

export default journey(
  'Sampling-4',
  { title: 'Filter and thin out', needs: ['netconf'], requirements: [filter.allApply, stream.ratio, filter.defective] },
  async (context) => {
    const { dut, check } = context;
    const model = await openSampling(context);
    const traffic = await Traffic.open(dut);
    const point = await Point.find(model, traffic);
    await reportDefectiveFilters(point);
    requireSource(traffic.settings);
    await skipping(check, [filter.allApply], () => judgeFilters(point));

    for (const ratio of new Set([
      point.ratio,
      Math.min(4 * point.ratio, point.facts.number('max-ratio') ?? Infinity),
    ])) {
      const sampler = await point.establish({ ratio });
      const frames = point.framesFor([{ length: 100 }], 10, ratio);
      const samples = await dut.eventually(
        () => traffic.send(frames, Infinity),
        ({ length }) => length > 0,
      );
      check(stream.ratio, `ratio ${ratio}`).observe(`${samples.length} samples of ${frames.length} frames`);
      await sampler.remove();
    }
  },
);

async function judgeFilters(point: Point): Promise<void> {
  const { model, traffic, facts } = point;
  const canSeeTag = (facts.number('max-frame-depth-inspect') ?? Infinity) > TAG_OFFSET;
  const filters = FILTERS.filter(({ type }) => point.offers(type) && (canSeeTag || type === 'ip-version')).slice(
    0,
    facts.number('max-filters'),
  );
  if (filters.length === 0) throw new NotTried('the point offers neither ip-version nor frame-payload filters');
  const sampler = await point.establish({ filters });

  const failed = ({ frame: { bytes } }: Sample): string[] =>
    filters.flatMap(({ type }) =>
      (type === 'ip-version' ? bytes.readUInt16BE(12) === 0x0800 : bytes[TAG_OFFSET] === TAG) ? [] : type,
    );
  // Those that satisfy both go last, so their samples show that the others have had their turn.
  const shapes = ([6, 4] as const).flatMap((version) => [0, TAG].map((tag) => ({ length: 100, version, tag })));
  const hasControl = (samples: readonly Sample[]): boolean => samples.some((sample) => failed(sample).length === 0);
  const samples = await model.dut.eventually(
    () => traffic.send(point.framesFor(shapes, 3), Infinity),
    (all) => hasControl(all) && all.flatMap(failed).length === 0,
  );
  await sampler.remove();
  if (!hasControl(samples)) throw new NotTried('no frame that satisfies the filters was sampled');
  const ignored = [...new Set(samples.flatMap(failed))];
  model
    .check(filter.allApply)
    .holds(
      ignored.length === 0,
      'only frames that satisfy all',
      ignored.length === 0 ? 'only those' : `frames that fail ${ignored.join(' or ')}`,
    );
}
