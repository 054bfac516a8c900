import ipaddr from 'ipaddr.js';
import { journey, orSkip, Skip } from '../../harness/kit/journey.js';
import { sampling } from './requirements.js';
import { reportVariableFields } from './tools/observations.js';
import { openSampling, Point, pointsOf } from './tools/point.js';
import { Traffic } from './tools/traffic.js';

const { format, points, sampler } = sampling;

export default journey(
  'Sampling-1',
  {
    title: 'Discover and configure',
    needs: ['netconf'],
    requirements: [points.listed, points.minimum, sampler.roundTrip, format.variablePosition],
  },
  async (context) => {
    const { dut, check } = context;
    const model = await openSampling(context);
    const all = await pointsOf(model);
    check(points.listed).holds(all.length > 0, 'a point', `${all.length}`);
    for (const point of all) {
      const missing = ['interface', 'min-ratio', 'max-ratio'].filter((name) => !point.at(name).exists);
      check(points.listed, point.text('name')).equal(`it lacks ${missing.join(', ') || 'nothing'}`, 'it lacks nothing');
    }

    const traffic = await Traffic.open(dut);
    const point = await Point.find(model, traffic);
    const baseline = await point.establish();
    const stored = await baseline.config();
    const { 'destination-ip': address, 'destination-port': port } = traffic.destination;
    const parameters = stored.at('destination', 'udp-parameters');
    const readAddress = parameters.text('destination-ip') ?? '';
    check(sampler.roundTrip, 'the address').holds(
      ipaddr.isValid(readAddress) && ipaddr.parse(readAddress).toString() === ipaddr.parse(address).toString(),
      address,
      readAddress,
    );
    check(sampler.roundTrip, 'the port').equal(parameters.number('destination-port'), port);
    check(sampler.roundTrip, 'the type').equal(stored.text('destination', 'type'), 'udp');
    check(sampler.roundTrip, 'the ratio').equal(stored.number('ratio'), point.ratio);
    check(sampler.roundTrip, 'stream-format in get-config').equal(stored.at('stream-format').exists, false);
    reportVariableFields(check, await baseline.format());
    await baseline.remove();
    check(sampler.roundTrip, 'listed once deleted').equal((await baseline.config()).exists, false);

    const shortfalls: (string | Skip)[] = [];
    for (const facts of all) {
      shortfalls.push(await orSkip(shortfallOf(new Point(model, traffic, facts))));
      if (shortfalls.at(-1) === 'nothing') break;
    }
    const untried = shortfalls.find((shortfall) => shortfall instanceof Skip);
    if (untried && !shortfalls.includes('nothing')) return check(points.minimum).skip(untried);
    check(points.minimum).holds(
      shortfalls.includes('nothing'),
      'a point that lacks nothing',
      `they lack ${shortfalls.filter((shortfall) => typeof shortfall === 'string').join('; ')}`,
    );
  },
);

async function shortfallOf(point: Point): Promise<string> {
  const { facts, model } = point;
  if (point.ratio > 1) return 'ratio 1';
  const first = await point.newSampler();
  const firstRefusal = await model.edit(first.tree(point.baseline()));
  const second = await point.newSampler();
  const refusal = firstRefusal ?? (await model.edit(second.tree(point.baseline({ ratio: 2 }))));
  const types = refusal ? undefined : (await first.format()).map(({ type }) => type);
  await first.remove();
  await second.remove();
  const lacking = [
    ...(refusal ? [`two samplers (${refusal.summary})`] : []),
    ...['interfaces', 'action'].flatMap((filter) =>
      facts.texts('filters', 'filter').includes(filter) ? [] : `the filter ${filter}`,
    ),
    ...((facts.number('max-frame-length-copy') ?? 128) < 128 ? ['a copy of 128 octets'] : []),
    ...['action', 'frame-length', 'frame-payload'].flatMap((type) =>
      types?.includes(type) === false ? `the field ${type}` : [],
    ),
  ];
  return lacking.join(', ') || 'nothing';
}
