import { Deadline } from '../../../harness/kit/basics.js';
import { childAt, parsePath, treeAt, withoutModule, type SubscriptionStream } from '../../../harness/kit/gnmi.js';
import { orRefusal, RpcError, SILENT } from '../../../harness/kit/grpc.js';
import { CannotJudge } from '../../../harness/kit/journey.js';
import type { Notification, PathElem } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { keysIn, plain } from './keychain.js';

const MAX_NOTIFICATIONS = 10_000;

/** A local copy of a keychain, kept by a subscription. */
export class Watch {
  readonly notifications: Notification[] = [];
  isSynced = false;
  ending: 'ok' | RpcError | undefined;
  /** The paths under which each key id has been updated, and not deleted since. */
  private readonly evidence = new Map<string, PathElem[][]>();

  constructor(
    private readonly stream: SubscriptionStream,
    private readonly path: string,
  ) {}

  get ids(): string {
    return (
      [...this.evidence]
        .flatMap(([id, paths]) => (paths.length > 0 ? id : []))
        .sort()
        .join(', ') || 'no keys'
    );
  }

  /** Whether the device turned the subscription down at once. */
  get wasRefused(): boolean {
    return this.ending instanceof RpcError && this.notifications.length === 0 && !this.isSynced;
  }

  async until(isDone: () => boolean, withinMs: number): Promise<void> {
    const deadline = new Deadline(withinMs);
    while (!isDone() && !this.ending && !deadline.hasPassed) {
      const next = await orRefusal(this.stream.awaitNext(deadline));
      this.stream.refuseFlood();
      if (next instanceof RpcError && next.isAboutAccess && this.isSynced) throw next;
      if (next === undefined || next instanceof RpcError) this.ending = next ?? 'ok';
      else if (next !== SILENT && next.response.case === 'update') this.apply(next.response.value);
      else if (next !== SILENT && next.response.case === 'syncResponse') this.isSynced ||= next.response.value;
    }
  }

  /** Deletes go first. They may name each leaf, the key, or an ancestor. */
  private apply(notification: Notification): void {
    if (this.notifications.push(notification) > MAX_NOTIFICATIONS) throw new CannotJudge('the subscription floods');
    const prefix = notification.prefix?.elem ?? [];
    for (const { elem } of notification.delete) {
      for (const [id, paths] of this.evidence)
        this.evidence.set(
          id,
          paths.filter((path) => !covers([...prefix, ...elem], path)),
        );
    }
    for (const update of notification.update) {
      const tree = treeAt(parsePath(this.path), [{ ...notification, update: [update] }]);
      const updated = [...prefix, ...(update.path?.elem ?? [])];
      for (const id of keysIn(tree).map((key) => plain(childAt(key, 'key-id')) ?? '')) {
        const ofKey = parsePath(`${this.path}/keys/key[key-id=${id}]`) as PathElem[];
        const path = updated.length > ofKey.length ? updated : ofKey;
        // A list's own key leaf need not be deleted by name.
        if (path.length !== ofKey.length + 1 || path.at(-1)?.name !== 'key-id')
          this.evidence.set(id, [...(this.evidence.get(id) ?? []), path]);
      }
    }
  }
}

function covers(deleted: readonly PathElem[], path: readonly PathElem[]): boolean {
  const fits = ({ name, key }: PathElem, other: PathElem | undefined): boolean =>
    withoutModule(name) === withoutModule(other?.name ?? '') &&
    Object.entries(key).every(([keyName, value]) => value === '*' || plain(value) === plain(other?.key[keyName]));
  // A key that came as one value is gone with any part of it.
  const isWholeKey = withoutModule(path.at(-1)?.name ?? '') === 'key';
  return deleted.every((element, index) => (isWholeKey && index >= path.length) || fits(element, path[index]));
}
