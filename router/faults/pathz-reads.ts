// Ways in which a read gets past the policy.
import {
  Encoding,
  SubscriptionList_Mode as ListMode,
  type SubscribeRequest,
  type SubscriptionList,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import type { Router } from '../assembly/router.js';
import type { Call } from '../rpc/call.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

/** Lets a fault look up what a Subscribe has asked for. */
export function subscriptionLists({ gnmi }: Router): WeakMap<Call, SubscriptionList> {
  const lists = new WeakMap<Call, SubscriptionList>();
  async function* noted(requests: AsyncIterable<SubscribeRequest>, call: Call): AsyncGenerator<SubscribeRequest> {
    for await (const message of requests) {
      if (message.request.case === 'subscribe') lists.set(call, message.request.value);
      yield message;
    }
  }
  wrap(gnmi, 'subscribe', (subscribe, requests, call) => subscribe(noted(requests, call), call));
  return lists;
}

/** `turn` counts the times that one of its paths has been read before. */
function unfiltered(isSpared: (list: SubscriptionList, turn: number) => boolean): Modification {
  return (router) => {
    const [lists, reads] = [subscriptionLists(router), new WeakMap<Call, number>()];
    wrap(router.pathGuard, 'readable', (readable, call, leaves) => {
      const [list, count] = [lists.get(call), reads.get(call) ?? 0];
      reads.set(call, count + 1);
      return list && isSpared(list, Math.floor(count / list.subscription.length))
        ? [...leaves]
        : readable(call, leaves);
    });
  };
}

export const PATHZ_READ_FAULTS = [
  fault(
    'pathz.enforce.read:stream',
    'STREAM sends denied leaves',
    unfiltered(({ mode }) => mode === ListMode.STREAM),
  ),
  fault(
    'pathz.enforce.read:poll',
    'The answer to a poll holds denied leaves',
    unfiltered(({ mode }, turn) => mode === ListMode.POLL && turn > 0),
  ),
  fault(
    'pathz.enforce.read:later-change',
    'After its sync, a STREAM sends denied leaves',
    unfiltered(({ mode }, turn) => mode === ListMode.STREAM && turn > 0),
  ),
  fault('pathz.enforce.read:encoding', 'A Get in PROTO holds denied leaves', ({ gnmi, pathGuard }) => {
    const spared = new WeakSet<Call>();
    wrap(gnmi, 'get', (get, request, call) => {
      if (request.encoding === Encoding.PROTO) spared.add(call);
      return get(request, call);
    });
    wrap(pathGuard, 'readable', (readable, call, leaves) => (spared.has(call) ? [...leaves] : readable(call, leaves)));
  }),
  fault(
    'pathz.enforce.read-rejected:first-only',
    'Only the first path of a read needs a permit. The denied data of the others is left out',
    ({ pathGuard }) => {
      const checked = new WeakSet<Call>();
      wrap(pathGuard, 'requireReadable', (requireReadable, call, pattern) => {
        if (!checked.has(call)) requireReadable(call, pattern);
        checked.add(call);
      });
    },
  ),
];
