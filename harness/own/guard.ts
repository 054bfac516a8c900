import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';

/** What stands between a user's journey and one rotation. Each part throws to keep it from going on. */
export interface Guard<In extends DescMessage> {
  /** Before each request. It journals the way back. */
  admit(request: MessageShape<In>): Promise<void> | void;
  /** Resolves to the request that finalizes. */
  finalizing(): Promise<MessageInitShape<In>> | MessageInitShape<In>;
}
