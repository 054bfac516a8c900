import { status } from '@grpc/grpc-js';
import { gNMI, SubscriptionList_Mode as ListMode, type Update } from '../../proto/gen/gnmi/gnmi_pb.js';
import { StatusError } from '../basics/status-error.js';
import { joinPath } from '../gnmi/encoding.js';
import { editResponses } from '../seams/calls.js';
import { acceptAnyValue, editReadings } from '../seams/data.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function editJson(pattern: RegExp, replacement: string): Modification {
  return (router) =>
    editResponses(router, gNMI.method.get, ({ notification }) => {
      for (const { val } of notification.flatMap(({ update }) => update)) {
        if (val?.value.case === 'jsonIetfVal')
          val.value.value = Buffer.from(Buffer.from(val.value.value).toString().replace(pattern, replacement));
      }
    });
}

function isKeychain({ path }: Pick<Update, 'path'>): boolean {
  return path?.elem[0]?.name === 'keychains';
}

export const KEYCHAIN_FAULTS = [
  fault(
    'keychain.config.round-trip',
    'The algorithm of a key is not returned in config',
    editReadings(/\/config\/crypto-algorithm$/, () => undefined),
  ),
  fault(
    'keychain.state.mirrors-config',
    'State shows every key with MD5',
    editReadings(/\/state\/crypto-algorithm$/, () => 'MD5'),
  ),
  fault('keychain.secret.not-echoed', 'Secrets read as they were written', acceptAnyValue(/\/secret-key$/)),
  fault('keychain.json.integers', 'Times are JSON numbers', editJson(/("start-time":)"(\d+)"/g, '$1$2')),
  fault(
    'keychain.json.identityref',
    'Algorithms are qualified with the prefix of their module',
    editJson(/openconfig-keychain-types:/g, 'oc-keychain-types:'),
  ),
  fault('keychain.set.update-merges', 'An update of a keychain replaces it', ({ gnmi }) =>
    wrap(gnmi, 'set', (set, request, call) =>
      set(
        request.delete.length === 0 && request.update.some(isKeychain)
          ? { ...request, replace: request.update, update: [] }
          : request,
        call,
      ),
    ),
  ),
  fault('keychain.set.replace-prunes', 'A replace of a keychain only merges', ({ gnmi }) =>
    wrap(gnmi, 'set', (set, request, call) =>
      set(request.replace.some(isKeychain) ? { ...request, update: request.replace, replace: [] } : request, call),
    ),
  ),
  fault('keychain.set.order', 'Deletes run last', ({ gnmi }) =>
    wrap(gnmi, 'set', (set, request, call) => {
      const response = set(request, call);
      set({ ...request, update: [], replace: [] }, call);
      return response;
    }),
  ),
  fault('keychain.delete.recursive', 'Deleting a keychain that is not there fails', ({ gnmi, datastore }) =>
    wrap(gnmi, 'set', (set, request, call) => {
      if (
        request.delete.some(
          (path) => isKeychain({ path }) && datastore.read(joinPath(undefined, path), 'config').length === 0,
        )
      )
        throw new StatusError(status.NOT_FOUND, 'there is no such keychain');
      return set(request, call);
    }),
  ),
  fault('keychain.set.invalid-refused', 'Any text is taken for a tolerance', acceptAnyValue(/\/tolerance$/)),
  fault('keychain.set.atomic', 'Deletes stay although the rest of their Set fails', ({ gnmi }) =>
    wrap(gnmi, 'set', (set, request, call) => {
      set({ ...request, update: [], replace: [] }, call);
      return set(request, call);
    }),
  ),
  fault('keychain.set.key-conflict', 'The name in the path silently wins over that in the value', ({ datastore }) =>
    wrap(datastore, 'parse', (parse, path, node, raw) =>
      parse(path, node, path[0]?.name === 'keychains' && path.at(-1)?.name === 'name' ? path[1]?.key.name : raw),
    ),
  ),
  fault('keychain.error.codes', 'A Get of a keychain that is not there ends with INVALID_ARGUMENT', ({ gnmi }) =>
    wrap(gnmi, 'get', (get, request, call) => {
      try {
        return get(request, call);
      } catch (error) {
        throw request.path[0]?.elem[1]?.key.name ? new StatusError(status.INVALID_ARGUMENT, String(error)) : error;
      }
    }),
  ),
  fault(
    'keychain.lifetime.default-symmetric',
    'send-and-receive is false unless it is set',
    editReadings(/\/state\/send-and-receive$/, () => false),
  ),
  fault(
    'keychain.lifetime.asymmetric',
    'A receive lifetime is accepted, and never applied',
    editReadings(/\/receive-lifetime\/state\//, () => undefined),
  ),
  fault('keychain.subscribe.once', 'A ONCE subscription is left open', ({ gnmi }) =>
    wrap(gnmi, 'subscribe', (subscribe, requests, call) => {
      async function* streaming(): typeof requests {
        for await (const message of requests) {
          if (message.request.case === 'subscribe' && message.request.value.subscription.some(isKeychain))
            message.request.value.mode = ListMode.STREAM;
          yield message;
        }
      }
      return subscribe(streaming(), call);
    }),
  ),
  fault('keychain.subscribe.on-change', 'Deletes are never notified', ({ gnmi }) =>
    wrap(gnmi, 'notification', (notify, prefix, updates) => notify(prefix, updates)),
  ),
];
