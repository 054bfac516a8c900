import { Deadline } from '../../support/waiting.js';
import type { ClientContext } from './context.js';

const WRITING_RPC = /\/(Set|AddProfile|Rotate\w*|edit-config|commit)$/;

/** A device may carry out a request long after the suite has given up on it. */
class LateWrites {
  private deadline: Deadline | undefined;

  /** Passes once the last of them has had time to settle. */
  get pending(): Deadline | undefined {
    return this.deadline?.hasPassed ? undefined : this.deadline;
  }

  get hasHadAny(): boolean {
    return this.deadline !== undefined;
  }

  /** Without `rpc`, for commands that change something. */
  noteUnanswered({ deadlines }: Pick<ClientContext, 'deadlines'>, rpc?: string): void {
    if (rpc === undefined || WRITING_RPC.test(rpc)) this.deadline = new Deadline(deadlines.settle);
  }
}

export function lateWritesOf({ memory }: Pick<ClientContext, 'memory'>): LateWrites {
  return memory.keep(LateWrites, () => new LateWrites());
}
