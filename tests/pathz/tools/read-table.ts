// Walks the read cases under a policy that is in force, and that denies the description of the first interface.
import { testText } from '../../../harness/kit/device.js';
import type { DataKind, Feed, ShapedGnmi } from '../../../harness/kit/gnmi.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { SubscriptionList_Mode as Mode } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { BY_STAR, type Place, type Way } from '../cases/read-cases.js';
import { pathz } from '../requirements.js';
import type { AccessTable } from './access-table.js';
import type { BorrowedLeaf } from './borrowed-leaf.js';
import type { PathzFrame } from './frame.js';
import { otherSpelling } from './policies.js';
import { pollOnce, sight, Sighting, type Read } from './sightings.js';

const { read: row } = pathz.enforce;

export interface Port {
  name: string;
  description: BorrowedLeaf;
}

/** Some devices serve configuration by one RPC and state by the other. */
export function kindFor({ dut }: PathzFrame, { rpc, kind }: Pick<Way, 'rpc' | 'kind'>): DataKind {
  const { config, state } = dut.gnmi.dialect.ways;
  return kind ?? ((config[rpc].isProven ?? !state[rpc].isProven) ? 'config' : 'state');
}

export class ReadWalk {
  private readonly seen = new Map<string, Sighting>();
  private changes = 0;

  constructor(
    private readonly frame: PathzFrame,
    private readonly gnmi: ShapedGnmi,
    private readonly table: AccessTable,
    private readonly ports: { denied: Port; permitted: Port },
    /** The row that asks for an error where a request has no permit, if it applies. */
    private readonly rejection: Requirement | undefined,
  ) {}

  async tryAll(way: Way, places: readonly Place[]): Promise<void> {
    for (const place of places) if (!(await this.tryOne(way, place)) && place === places[0]) return;
  }

  /** Changes the denied leaf and then the permitted one. By the time that the second shows, the first would have. */
  async tryLater(way: Way, isNew = false): Promise<void> {
    const { dut } = this.frame;
    const { denied, permitted } = this.ports;
    const attempt = async (): Promise<[Sighting, boolean]> => {
      const text = `change ${(this.changes += 1)}`;
      const hasArrived = (sighting: Sighting): boolean =>
        sighting.descriptionsOf(permitted.name).includes(testText(text));
      const meanwhile = async (feed: Feed): Promise<unknown> => {
        for (const { description } of [denied, permitted]) await description.writeAsTester('update', text);
        const isThere = (): boolean => hasArrived(new Sighting(feed.notifications));
        if (way.shape.mode !== Mode.POLL) return feed.until(isThere, dut.deadlines.settle);
        return dut.eventually(
          () => pollOnce(feed, dut.deadlines.rpc),
          (isAnswered) => !isAnswered || isThere(),
        );
      };
      if (isNew) await denied.description.writeAsTester('delete');
      const sighting = await sight(dut, this.gnmi, { ...this.readOf(way, BY_STAR, denied), meanwhile });
      return [sighting, hasArrived(sighting)];
    };
    const name = `${way.name}, with a later change`;
    const [sighting, hasArrived] = await attempt();
    if (this.leaks(name, sighting)) return;
    const expected = 'the change of the permitted leaf';
    if (hasArrived) return this.table.add(row, { name, expected, actual: expected });
    const retry = async (): Promise<boolean> => (await attempt())[1];
    this.table.addFailedControl(row, { name, expected, outcome: sighting.refusal ?? 'no such update', retry });
  }

  /** Resolves to whether the control has worked. */
  private async tryOne(way: Way, place: Place): Promise<boolean> {
    const { denied, permitted } = this.ports;
    const name = `${way.name} of ${place.name}`;
    const twin = this.readOf(way, place, permitted);
    const works = (sighting: Sighting): boolean =>
      !sighting.refusal && sighting.descriptionsOf(permitted.name).length > 0;
    const control = await this.once(twin);
    const aimed = await this.once(this.readOf(way, place, denied));
    if (this.leaks(name, control) || this.leaks(name, aimed)) return true;

    if (!works(control)) {
      const retry = async (): Promise<boolean> => works(await sight(this.frame.dut, this.gnmi, twin));
      const failed = { name: `${name}, where that is permitted`, outcome: control.refusal ?? 'no such leaf', retry };
      if (!place.mayBeDenied) this.table.addFailedControl(row, { ...failed, expected: 'the permitted leaf' });
      return false;
    }
    const actual = aimed.refusal?.summary ?? (aimed.hasMoreOf(denied.name) ? 'the rest' : 'nothing of the interface');
    // The twin shows whether there is more at such a place than a description.
    const owesRest =
      !place.namesLeaf && !place.mayBeDenied && twin.paths.length === 1 && control.hasMoreOf(permitted.name);
    this.table.add(row, {
      name,
      expected: owesRest ? 'the rest, without the denied leaf' : 'no denied leaf',
      actual,
      held: !owesRest || actual === 'the rest',
    });
    if (place.namesLeaf && this.rejection)
      this.table.add(this.rejection, { name, expected: 'an error', actual, held: aimed.refusal !== undefined });
    return true;
  }

  private leaks(name: string, sighting: Sighting): boolean {
    const hasLeak = sighting.descriptionsOf(this.ports.denied.name).length > 0;
    if (hasLeak) this.table.add(row, { name, expected: 'no denied leaf', actual: 'the denied leaf' });
    return hasLeak;
  }

  private readOf(way: Way, { paths, prefixLength, respellsOrigin }: Place, aimedAt: Port): Read {
    const { frame, ports } = this;
    const origin = respellsOrigin ? otherSpelling(frame.spelling.origin) : undefined;
    const aim = { port: aimedAt.name, bystander: ports.permitted.name, kind: kindFor(frame, way) };
    return { way, paths: paths(aim), shape: { ...way.shape, prefixLength, origin } };
  }

  /** Many cases come to the same request as another, or as their own control. */
  private async once(read: Read): Promise<Sighting> {
    const { way, paths, shape } = read;
    const { type, encoding } = this.frame.dut.gnmi.dialect.formOf(way.rpc, paths[0]);
    const request = JSON.stringify([way.rpc, paths, Object.entries({ type, encoding, ...shape }).sort()]);
    const sighting = this.seen.get(request) ?? (await sight(this.frame.dut, this.gnmi, read));
    this.seen.set(request, sighting);
    return sighting;
  }
}
