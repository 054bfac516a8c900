import { System } from '../../proto/gen/gnoi/system_pb.js';
import { NeverListening, RpcError } from '../clients/grpc/errors.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import { parseInstant, SECOND, type Instant } from '../support/time.js';
import type { Reach } from './reach.js';

export const CLOCK_LEAF = '/system/state/current-datetime';

const SOURCES = ['gnmi', 'gnoi'] as const;
type Source = (typeof SOURCES)[number];

export class DeviceClock {
  constructor(private readonly dut: Reach) {}

  /** The device's time, which need not be near ours. It may have whole seconds only, and lag a little. */
  async now(): Promise<Instant> {
    const instant = await this.tryNow();
    if (instant !== undefined) return instant;
    throw new NotTried(`it needs the device's clock, which neither ${CLOCK_LEAF} nor gNOI System.Time gives`);
  }

  /** Undefined on a device that shows no clock. */
  async tryNow(): Promise<Instant | undefined> {
    const known = this.dut.memory.keep<{ source?: Source | 'none' }>('clock', () => ({}));
    if (known.source === 'none') return undefined;
    for (const source of known.source === 'gnoi' ? SOURCES.toReversed() : SOURCES) {
      const instant = await this.readFrom(source);
      if (instant === undefined) continue;
      known.source ??= source;
      return instant;
    }
    if (known.source) throw new CannotJudge("the device's clock could be read earlier in this run, but no longer");
    // A test policy may be in the way.
    if (!(await this.dut.gnmi.isShutOut())) known.source = 'none';
    return undefined;
  }

  /** The device's time, or else ours. Only for what leaves room for a clock that is off, such as a certificate's dates. */
  async estimate(): Promise<Instant> {
    return (await this.tryNow()) ?? (BigInt(Date.now()) * SECOND) / 1000n;
  }

  private async readFrom(source: Source): Promise<Instant | undefined> {
    try {
      if (source === 'gnoi') return (await this.dut.call(System.method.time, {})).time || undefined;
      return parseInstant((await this.dut.gnmi.leaf(CLOCK_LEAF)).value ?? '');
    } catch (error) {
      if (error instanceof RpcError || error instanceof NotTried || error instanceof NeverListening) return undefined;
      throw error;
    }
  }
}
