import { System } from '../../proto/gen/gnoi/system_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { CannotJudge } from '../support/errors.js';
import { parseInstant, type Instant } from '../support/time.js';
import type { Dut } from './dut.js';

export const CLOCK_LEAF = '/system/state/current-datetime';

export class DeviceClock {
  constructor(private readonly dut: Dut) {}

  /** The device's time, which need not be near ours. It may have whole seconds only, and lag a little. */
  async now(): Promise<Instant> {
    const { value } = await this.dut.gnmi.leaf(CLOCK_LEAF);
    const instant = parseInstant(value ?? '');
    if (instant !== undefined) return instant;
    const response = await orRefusal(this.dut.call(System.method.time, {}));
    if (!(response instanceof RpcError)) return response.time;
    const leaf = value === undefined ? 'is absent' : `is not RFC 3339 (${value})`;
    throw new CannotJudge(`the device's clock cannot be read: ${CLOCK_LEAF} ${leaf}, and ${response.message}`);
  }
}
