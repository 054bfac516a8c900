import { journey, orSkip, restingOn, Skip } from '../../harness/kit/journey.js';
import { sampling } from './requirements.js';
import { CONTENT_ROWS, judgeContent } from './tools/content.js';
import { isDecodable } from './tools/decoding.js';
import type { FrameShape } from './tools/frames.js';
import { reportVariableFields } from './tools/observations.js';
import { openSampling, Point } from './tools/point.js';
import { requireSource, Traffic, type Sample } from './tools/traffic.js';

const { format, stream } = sampling;

const SHAPES: FrameShape[] = [
  { length: 64 },
  { length: 100, version: 6 },
  { length: 127 },
  { length: 300 },
  { length: 1400 },
];

export default journey(
  'Sampling-3',
  {
    title: 'Receive and decode',
    needs: ['netconf'],
    requirements: [
      stream.delivered,
      format.published,
      format.variablePosition,
      ...CONTENT_ROWS,
      stream.sourcePort,
      stream.stops,
    ],
  },
  async (context) => {
    const { dut, check } = context;
    const model = await openSampling(context);
    const traffic = await Traffic.open(dut);
    requireSource(traffic.settings);
    const point = await Point.find(model, traffic);
    const sampler = await point.establish();
    const frames = point.framesFor(SHAPES, 1);
    const send = (): Promise<Sample[]> => traffic.send(frames, Math.max(1, Math.floor(frames.length / point.ratio)));

    const samples = await dut.eventually(send, () => traffic.datagrams.length > 0);
    if (!check(stream.delivered).holds(traffic.datagrams.length > 0, 'datagrams', `${traffic.datagrams.length}`))
      throw restingOn(stream.delivered, 'no datagram arrived');
    const fields = await sampler.format();
    check(format.published).holds(fields.length > 0, 'a field', `${fields.length}`);
    reportVariableFields(check, fields);
    if (samples.length > 0 && isDecodable(fields)) judgeContent(check, fields, samples, traffic);
    for (const row of CONTENT_ROWS)
      check(row).otherwiseSkip(
        fields.length === 0
          ? restingOn(format.published, 'the device publishes no format')
          : samples.length > 0
            ? 'the format cannot be decoded'
            : 'no datagram holds a test frame',
      );

    const ports = (): string =>
      [...new Set(traffic.datagrams.map(({ sourcePort }) => sourcePort))].slice(0, 5).join(', ');
    check(stream.sourcePort, 'one sampler').observe(ports());
    const second = await orSkip(point.newSampler());
    if (!(second instanceof Skip) && !(await model.edit(second.tree(point.baseline())))) {
      await traffic.send(frames, Infinity);
      check(stream.sourcePort, 'two samplers').observe(ports());
      await second.remove();
    }

    await sampler.remove();
    if (samples.length === 0) return check(stream.stops).skip('no test frame was sampled before either');
    const late = await dut.eventually(send, ({ length }) => length === 0);
    check(stream.stops).holds(late.length === 0, 'no samples', `${late.length}`);
  },
);
