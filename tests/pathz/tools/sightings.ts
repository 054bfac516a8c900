// Makes the reads of the read table, and says what came back.
import type { Dut } from '../../../harness/kit/device.js';
import {
  childAt,
  DATA_KINDS,
  leafPaths,
  parsePath,
  treeAt,
  type Feed,
  type Shape,
  type ShapedGnmi,
  type Tree,
} from '../../../harness/kit/gnmi.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { SubscriptionList_Mode as Mode, type Notification } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { interfacePath } from '../../common/interfaces.js';
import type { Way } from '../cases/read-cases.js';

/** All that one read has sent, even if it then ended in an error. */
export class Sighting {
  constructor(
    private readonly notifications: readonly Notification[],
    readonly refusal?: RpcError,
  ) {}

  /** In config or in state. */
  descriptionsOf(port: string): string[] {
    return this.entriesOf(port)
      .flatMap((entry) => DATA_KINDS.map((kind) => childAt(entry, kind, 'description')))
      .filter((text) => typeof text === 'string');
  }

  /** Whether it shows anything else of the interface than its key. */
  hasMoreOf(port: string): boolean {
    return leafPaths(this.entriesOf(port)).some((path) => path !== '/name' && !path.endsWith('/description'));
  }

  /** Each notification is taken by itself, so that a later one hides nothing of an earlier one. */
  private entriesOf(port: string): Tree[] {
    const path = parsePath(interfacePath(port));
    return this.notifications
      .map((notification) => treeAt(path, [notification]))
      .filter((entry) => entry !== undefined);
  }
}

export interface Read {
  way: Way;
  paths: [string, ...string[]];
  shape: Shape;
  /** What is done between the sync of a subscription and its end. */
  meanwhile?: (feed: Feed) => Promise<unknown>;
}

export async function sight({ deadlines }: Dut, gnmi: ShapedGnmi, read: Read): Promise<Sighting> {
  const { way, paths, shape, meanwhile } = read;
  if (way.rpc === 'Get') {
    const answer = await orRefusal(gnmi.get(paths, shape));
    return answer instanceof RpcError ? new Sighting([], answer) : new Sighting(answer);
  }
  const feed = gnmi.subscribe(paths, shape);
  async function follow(): Promise<void> {
    if (!(await feed.untilSync(deadlines.rpc))) return;
    if (meanwhile) await meanwhile(feed);
    else if (shape.mode === Mode.POLL) await pollOnce(feed, deadlines.rpc);
  }
  const ending = await orRefusal(follow()).finally(() => feed.stream.cancel());
  return new Sighting(feed.notifications, ending instanceof RpcError ? ending : undefined);
}

export function pollOnce(feed: Feed, withinMs: number): Promise<boolean> {
  feed.poll();
  return feed.untilSync(withinMs);
}
