import { randomBytes } from 'node:crypto';
import { NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { operation, type Refusal, type Xml, type XmlTree } from '../../../harness/kit/netconf.js';
import { requireListed, YangModel } from '../../common/yang-model.js';
import { sixtisch } from '../requirements.js';

export const MODULE = 'ietf-6tisch-symmetric-keying';
export const PAIRS = 'ietf6tischkeypairs';
export const HALVES = ['ietf6tischkey1', 'ietf6tischkey2'] as const;
/** There is no enclosing container. */
export const EVERYTHING = { [PAIRS]: {}, secKeyUsage: {}, newKey: {} };

const MAX_COUNTER = 256;

export interface Pair {
  counter: number | undefined;
  indexes: number[];
  /** A half without one is left out. */
  keys: (Buffer | string | undefined)[];
}

export function openSixTisch(context: JourneyContext): Promise<YangModel> {
  return YangModel.open(context, MODULE, ['2017-03-01']);
}

export function countersOf(pairs: readonly Xml[]): number[] {
  return pairs.map((pair) => pair.number('counter') ?? 0).sort((a, b) => a - b);
}

export function indexesOf(pair: Xml | undefined): string {
  return pair ? HALVES.map((half) => pair.text(half, 'secKeyIndex') ?? 'absent').join(' and ') : 'no such pair';
}

function deletionOf(counter: number): XmlTree {
  return { [PAIRS]: { ...operation('delete'), counter } };
}

/** The list of key pairs. What a journey adds is deleted again, but a pair that this has pushed out is gone. */
export class Pairs {
  private readonly journalled = new Set<number>();

  static async open(model: YangModel): Promise<Pairs> {
    model.context.changes.admit('network-keys');
    return new Pairs(model, countersOf(await Pairs.listed(model)));
  }

  private static async listed(model: YangModel): Promise<Xml[]> {
    return (await model.config({ [PAIRS]: {} })).all(PAIRS);
  }

  private constructor(
    readonly model: YangModel,
    /** The counters that the journey found. */
    readonly found: readonly number[],
  ) {}

  list(): Promise<Xml[]> {
    return Pairs.listed(this.model);
  }

  newKey(bytes = 16): Buffer {
    const key = randomBytes(bytes);
    if (bytes > 0) this.model.dut.secrets.add(key.toString('base64'));
    return key;
  }

  /** The highest counter plus one, and the next free indexes. */
  async baseline(): Promise<Pair & { counter: number }> {
    const listed = await this.list();
    const counter = Math.max(0, ...countersOf(listed)) + 1;
    if (counter + 2 > MAX_COUNTER) throw new NotTried('too few counters are left');
    const used = listed.flatMap((pair) => HALVES.map((half) => pair.number(half, 'secKeyIndex') ?? 0));
    const odd = Array.from({ length: 126 }, (_, index) => 2 * index + 1).filter(
      (index) => !used.includes(index) && !used.includes(index + 1),
    );
    const index = odd.find((candidate) => candidate > Math.max(0, ...used)) ?? odd[0] ?? 1;
    return { counter, indexes: [index, index + 1], keys: [this.newKey(), this.newKey()] };
  }

  /** Journals its deletion. No read shows it, so one that the node had is lost. */
  willWriteNewKey(): () => Promise<void> {
    const { model } = this;
    model.context.changes.anticipate({
      kind: 'network-keys',
      description: 'an earlier 6TiSCH newKey is gone, if there was one',
    });
    return model.willDelete('the 6TiSCH newKey', { newKey: operation('delete') }, { isWriteOnly: true });
  }

  async write({ counter, indexes, keys }: Pair, by = this.model): Promise<Refusal | undefined> {
    if (this.found.length > 0)
      this.model.context.changes.anticipate({
        kind: 'network-keys',
        description: 'the 6TiSCH key pairs that the device had may have been pushed out',
      });
    if (counter !== undefined && counter <= MAX_COUNTER && !this.journalled.has(counter)) {
      await this.model.willMake(`6TiSCH key pair ${counter}`, deletionOf(counter));
      this.journalled.add(counter);
    }
    const halves = HALVES.map((half, index): [string, XmlTree | undefined] => [
      half,
      keys[index] === undefined
        ? undefined
        : { secKeyDescriptor: { secKey: keys[index] }, secKeyIndex: indexes[index] },
    ]);
    return by.edit({ [PAIRS]: { counter, ...Object.fromEntries(halves) } });
  }

  async establish(): Promise<Pair & { counter: number }> {
    const pair = await this.baseline();
    const refusal = await this.write(pair);
    if (refusal) throw new NotTried(`the device refuses the next pair: ${refusal.summary}`);
    requireListed(sixtisch.pair.roundTrip, 'the next pair', countersOf(await this.list()).includes(pair.counter));
    return pair;
  }

  /** Writes a changed baseline, sees whether a pair was added, and deletes that again. */
  async offer(
    change: (baseline: Pair & { counter: number }) => Partial<Pair>,
    by = this.model,
  ): Promise<{ refusal: Refusal | undefined; isStored: boolean }> {
    const before = countersOf(await this.list());
    const baseline = await this.baseline();
    const refusal = await this.write({ ...baseline, ...change(baseline) }, by);
    const added = countersOf(await this.list()).filter((counter) => !before.includes(counter));
    for (const counter of added) {
      // A device may file an invalid pair under a counter of its own choice.
      if (!this.journalled.has(counter)) this.model.willDelete(`6TiSCH key pair ${counter}`, deletionOf(counter));
      this.journalled.add(counter);
      await this.model.edit(deletionOf(counter));
    }
    return { refusal, isStored: added.length > 0 };
  }
}
