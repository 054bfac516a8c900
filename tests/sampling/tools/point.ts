import { TEST_NAMES } from '../../../harness/kit/device.js';
import { NotTried, restingOn, type JourneyContext } from '../../../harness/kit/journey.js';
import { operation, Xml, type Refusal, type XmlTree } from '../../../harness/kit/netconf.js';
import { requireListed, uniqueName, YangModel } from '../../common/yang-model.js';
import { sampling } from '../requirements.js';
import { fieldsOf, type Field } from './decoding.js';
import type { FrameShape } from './frames.js';
import type { Traffic } from './traffic.js';

const MAX_FRAMES = 4000;

export function openSampling(context: JourneyContext): Promise<YangModel> {
  return YangModel.open(context, 'ietf-sampled-streaming', ['2019-06-25']);
}

export async function pointsOf(model: YangModel): Promise<Xml[]> {
  return model.state({ points: {} }, (data) => data.all('points'));
}

/** A place in the device that can copy packets. Its limits are never written. */
export class Point {
  readonly name: string;
  readonly ratio: number;
  private wasRead = false;

  /** The one that has the interface of the test frames, or else the first. */
  static async find(model: YangModel, traffic: Traffic): Promise<Point> {
    const points = await pointsOf(model);
    const chosen =
      points.find((point) => point.texts('interface', 'if').includes(traffic.settings.interface ?? '')) ?? points[0];
    if (!chosen) throw restingOn(sampling.points.listed, 'the device shows no point');
    return new Point(model, traffic, chosen);
  }

  constructor(
    readonly model: YangModel,
    readonly traffic: Traffic,
    readonly facts: Xml,
  ) {
    this.name = facts.text('name') ?? '';
    this.ratio = facts.number('min-ratio') ?? 1;
  }

  /** A point that lists no filters may still have some. */
  offers(filter: string): boolean {
    const offered = this.facts.texts('filters', 'filter');
    return offered.length === 0 || offered.includes(filter);
  }

  /** `parameters` changes the udp-parameters, and `rest` the other leaves. */
  baseline(rest: XmlTree = {}, parameters: XmlTree = {}): XmlTree {
    return {
      destination: { type: 'udp', 'udp-parameters': { ...this.traffic.destination, ...parameters } },
      ratio: this.ratio,
      ...rest,
    };
  }

  /** Those that the suite did not make. */
  async othersSamplers(): Promise<string[]> {
    return (await this.samplers()).filter((name) => !TEST_NAMES.entry.matches(name));
  }

  /** It does not exist yet. It would copy live traffic, so it is always deleted. */
  async newSampler(): Promise<Sampler> {
    const { model, name: point } = this;
    const names = await this.samplers();
    // A device may make room for one too many.
    if (
      names.length >= (this.facts.number('max-samplers') ?? Infinity) &&
      names.some((name) => !TEST_NAMES.entry.matches(name))
    )
      throw new NotTried(`the point ${point} has no room beside the samplers of others`);
    const entry = { points: { name: point, ...operation('delete') } };
    if (!this.wasRead && !(await model.holds(`point ${point}`, entry)))
      model.willDelete(`the empty entry of point ${point}`, entry, { ifEmpty: true });
    this.wasRead = true;
    const name = uniqueName();
    const deletion = { points: { name: point, samplers: { name, ...operation('delete') } } };
    return new Sampler(this, name, await model.willMake(`sampler ${name}`, deletion));
  }

  async establish(rest?: XmlTree): Promise<Sampler> {
    const sampler = await this.newSampler();
    await this.model.establish('a sampler within the limits of its point', sampler.tree(this.baseline(rest)));
    requireListed(sampling.sampler.roundTrip, 'a sampler', (await sampler.config()).exists);
    return sampler;
  }

  /** Writes a new sampler, sees what was stored, and deletes it again. */
  async offer(content: XmlTree): Promise<{ refusal: Refusal | undefined; stored: Xml }> {
    const sampler = await this.newSampler();
    const refusal = await this.model.edit(sampler.tree(content));
    const stored = await sampler.config();
    if (stored.exists) await sampler.remove();
    return { refusal, stored };
  }

  /** So many of each shape that it should be sampled `times` times. */
  framesFor(shapes: readonly FrameShape[], times: number, ratio = this.ratio): FrameShape[] {
    const count = Math.min(ratio * times, Math.floor(MAX_FRAMES / shapes.length));
    return shapes.flatMap((shape) => Array<FrameShape>(count).fill(shape));
  }

  private async samplers(): Promise<string[]> {
    const data = await this.model.config({ points: { name: this.name } });
    return data.entry(['points'], this.name).texts('samplers', 'name');
  }
}

export class Sampler {
  constructor(
    private readonly point: Point,
    readonly name: string,
    readonly remove: () => Promise<void>,
  ) {}

  tree(content: XmlTree): XmlTree {
    return { points: { name: this.point.name, samplers: { name: this.name, ...content } } };
  }

  async config(): Promise<Xml> {
    return this.within(await this.point.model.config(this.tree({})));
  }

  /** Waits for it to be published. */
  async format(): Promise<Field[]> {
    const { model } = this.point;
    const read = (): Promise<Xml[]> => model.state(this.tree({}), (data) => this.within(data).all('stream-format'));
    const [format = Xml.ABSENT] = await model.dut.eventually(read, ([found]) => found?.at('fields').exists ?? false);
    return fieldsOf(format);
  }

  private within(data: Xml): Xml {
    return data.entry(['points'], this.point.name).entry(['samplers'], this.name);
  }
}
