import { Deadline } from '../../harness/kit/basics.js';
import { BOOT_TIME_LEAF, type Dut } from '../../harness/kit/device.js';
import { GnmiClient, type SubscriptionStream } from '../../harness/kit/gnmi.js';
import { RpcError, SILENT, type GrpcConnection } from '../../harness/kit/grpc.js';
import { ConnectionError } from '../../harness/kit/journey.js';

/** A gNMI STREAM subscription that is kept open to see whether the device ends it. */
export class HeldSubscription {
  /** Resolves after the sync. A refusal is thrown. */
  static async open(dut: Dut, connection: GrpcConnection, path = BOOT_TIME_LEAF): Promise<HeldSubscription> {
    const client = new GnmiClient(() => connection, dut);
    const stream = client.subscribe(path);
    await client.untilSync(path, stream);
    return new HeldSubscription(stream);
  }

  constructor(private readonly stream: SubscriptionStream) {}

  /** How the stream ended, or undefined if it is still open after so long. */
  ending(withinMs: number): Promise<string | undefined> {
    return this.stream.awaiting(withinMs, this.endingBy(new Deadline(withinMs)));
  }

  private async endingBy(deadline: Deadline): Promise<string | undefined> {
    try {
      for (;;) {
        const next = await this.stream.listen(deadline);
        if (next === undefined) return 'ended with OK';
        if (next === SILENT) return undefined;
      }
    } catch (error) {
      if (error instanceof RpcError) return `ended with ${error.summary}`;
      if (error instanceof ConnectionError) return `ended: ${error.message}`;
      throw error;
    }
  }
}
