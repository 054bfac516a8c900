import { status } from '@grpc/grpc-js';
import { Deadline, Doorbell, timestampOf, whileWaiting, type Instant } from '../../../harness/kit/basics.js';
import type { Dut } from '../../../harness/kit/device.js';
import { RpcError, rpcName, SILENT, type GrpcConnection } from '../../../harness/kit/grpc.js';
import { CannotJudge } from '../../../harness/kit/journey.js';
import { Acctz, AcctzStream, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { stampOf } from './records.js';

export const STREAM_RPC = AcctzStream.method.recordSubscribe;
export const LEGACY_RPC = Acctz.method.recordSubscribe;
export type SubscribeRpc = typeof STREAM_RPC | typeof LEGACY_RPC;

const MAX_KEPT = 50_000;
const MAX_KEPT_MIB = 128;

/** The RPCs in the order in which a collector tries them. One that is found to deliver nothing is taken out. */
export function subscribeRpcs({ memory }: Dut): SubscribeRpc[] {
  return memory.keep(subscribeRpcs, () => [STREAM_RPC, LEGACY_RPC]);
}

export interface Interest {
  /** Records stamped earlier are old history, which may take any time to replay. */
  start: Instant;
  concerns(record: RecordResponse): boolean;
}

/** One subscription, read as fast as it delivers. It keeps only what may belong to the journey. */
export class Collector {
  readonly records: RecordResponse[] = [];
  /** The first record delivered, whoever caused it. A placeholder is none. */
  first: RecordResponse | undefined;
  /** The first record that was not stamped later than the requested time. */
  tooEarly: RecordResponse | undefined;
  /** How the device ended the stream, if it has. */
  ending: 'ok' | RpcError | undefined;
  hasPlaceholder = false;
  rpc = '';
  private send: ((since: Instant) => void) | undefined;
  private failure: Error | undefined;
  private oldHistoryCount = 0;
  private keptBytes = 0;
  private stall: Promise<void> | undefined;
  private readonly signal: AbortSignal;
  private readonly connection: GrpcConnection;
  private readonly bell = new Doorbell();

  /** Tries the RPCs in turn for as long as they answer UNIMPLEMENTED. */
  constructor(
    dut: Dut,
    readonly since: Instant,
    private readonly interest: Interest,
    rpcs: readonly SubscribeRpc[] = subscribeRpcs(dut),
    /** Whether it ends its side after the request on the two-way RPC too. */
    private readonly halfCloses = false,
  ) {
    this.signal = dut.signal;
    this.connection = dut.dial('gnsi');
    this.readAny([...rpcs])
      .catch((error: unknown) => (this.failure = error as Error))
      .finally(this.bell.ring);
  }

  /** Resolves to whether the condition came true before the stream ended or time was up. */
  until(isDone: () => boolean, withinMs: number): Promise<boolean> {
    return whileWaiting(
      { what: 'accounting records', ms: withinMs, signal: this.signal },
      this.outcomeOf(isDone, withinMs),
    );
  }

  private async outcomeOf(isDone: () => boolean, withinMs: number): Promise<boolean> {
    let deadline = new Deadline(withinMs);
    for (let replayed = this.oldHistoryCount; ; replayed = this.oldHistoryCount) {
      if (isDone()) return true;
      if (this.failure) throw this.failure;
      if (this.ending || deadline.hasPassed) return false;
      await this.bell.wait(deadline);
      if (this.oldHistoryCount > replayed) deadline = new Deadline(withinMs);
    }
  }

  /** How the stream ended, or undefined while it is open. */
  get fate(): string | undefined {
    if (this.ending) return `ended with ${this.ending === 'ok' ? 'OK' : this.ending.summary}`;
    return this.failure && `ended: ${this.failure.message}`;
  }

  get isUnimplemented(): boolean {
    return !this.first && this.ending instanceof RpcError && this.ending.code === status.UNIMPLEMENTED;
  }

  get wasCutOff(): boolean {
    return this.connection.wasCutOff;
  }

  /** Only the deprecated service takes a second request. */
  requestAgain(since: Instant): void {
    this.send?.(since);
  }

  /** Stops reading, as a stuck collector does, until the function that it returns is called. */
  pause(): () => void {
    let resume = (): void => undefined;
    this.stall = new Promise((resolve) => (resume = resolve));
    return resume;
  }

  close(): void {
    this.connection.close();
  }

  private async readAny(rpcs: readonly SubscribeRpc[]): Promise<void> {
    let refusal: RpcError | undefined;
    for (const rpc of rpcs) {
      try {
        await this.read(rpc);
        this.ending = 'ok';
        return;
      } catch (error) {
        if (!(error instanceof RpcError) || error.isAboutAccess) throw error;
        refusal = error;
        if (error.code !== status.UNIMPLEMENTED || this.first) break;
      }
    }
    this.ending = refusal;
  }

  private async read(rpc: SubscribeRpc): Promise<void> {
    this.rpc = rpcName(rpc);
    const stream = this.connection.open(rpc);
    this.send = (since) => stream.send({ timestamp: timestampOf(since) });
    this.send(this.since);
    if (rpc === STREAM_RPC || this.halfCloses) stream.halfClose();
    for (;;) {
      if (this.stall) await this.stall;
      const before = stream.bytesRead;
      const record = await stream.listen(new Deadline(60_000));
      if (record === undefined) return;
      if (record !== SILENT) this.take(record, stream.bytesRead - before);
    }
  }

  private take(record: RecordResponse, bytes: number): void {
    const isPlaceholder = !record.sessionInfo && !record.serviceRequest.case;
    this.hasPlaceholder ||= isPlaceholder;
    if (isPlaceholder) return;
    const isFirst = this.first === undefined;
    this.first ??= record;
    // A missing stamp is a fault of its own.
    if (record.timestamp && this.since > 0n && stampOf(record) <= this.since) this.tooEarly ??= record;
    if (stampOf(record) < this.interest.start) this.oldHistoryCount += 1;
    const isKept = this.interest.concerns(record);
    if (isKept) this.keptBytes += bytes;
    if (isKept && (this.records.push(record) > MAX_KEPT || this.keptBytes > MAX_KEPT_MIB * 2 ** 20)) {
      this.close();
      throw new CannotJudge(
        `the device sent more than ${MAX_KEPT} records, or ${MAX_KEPT_MIB} MiB of them, that may belong to this journey`,
      );
    }
    if (isKept || isFirst) this.bell.ring();
  }
}
