import { GnmiClient, type SubscriptionStream } from '../../harness/clients/gnmi/client.js';
import type { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { RpcError } from '../../harness/clients/grpc/errors.js';
import { SILENT } from '../../harness/clients/grpc/stream.js';
import type { Dut } from '../../harness/dut/dut.js';
import { BOOT_TIME_LEAF } from '../../harness/operations/reboot.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { Deadline } from '../../harness/support/waiting.js';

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
