// What a device may do differently in pathz, and in the gNMI that it governs.
import { status } from '@grpc/grpc-js';
import { SubscriptionList_Mode as ListMode, SubscriptionMode } from '../../proto/gen/gnmi/gnmi_pb.js';
import type { AuthorizationRule } from '../../proto/gen/gnsi/pathz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { pathText } from '../datastore/path.js';
import { nodesAlong } from '../datastore/schema.js';
import { wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const LAG_MS = 60;

const unsupported = (what: string): StatusError => new StatusError(status.UNIMPLEMENTED, `${what} is not supported`);

export const PATHZ_VARIATIONS: Variation[] = [
  {
    name: 'pathz-strict-rules',
    description: 'A pathz policy needs rules, none may contradict another, and each has to be for a path of the schema',
    journeys: ['pathz-x2', 'pathz-x11'],
    concedes: { 'pathz.match.origin': 'skip', 'pathz.match.implicit-deny': 'skip' },
    apply: ({ pathz, datastore }) =>
      wrap(pathz.store, 'upload', (upload, policy, isForced) => {
        const { rules } = policy.value;
        const isForeign = ({ path }: AuthorizationRule): boolean =>
          !['', 'openconfig'].includes(path?.origin ?? '') || !nodesAlong(datastore.schema, path?.elem ?? []);
        const targets = rules.map(
          ({ principal, mode, path }) => `${principal.value ?? ''} ${mode} ${pathText(path?.elem ?? [])}`,
        );
        if (rules.length === 0 || rules.some(isForeign) || new Set(targets).size < rules.length)
          throw invalid('the policy is not acceptable');
        upload(policy, isForced);
      }),
  },
  {
    name: 'pathz-enforced-late',
    description: 'gNMI follows a finalized pathz policy only after a while',
    journeys: ['pathz-x9', 'pathz-x11', 'pathz-x12', 'pathz-x13'],
    apply({ pathz, pathGuard }) {
      let enforced = pathz.store.committed.policy;
      pathz.on('activated', () => {
        const { policy } = pathz.store.committed;
        setTimeout(() => (enforced = pathz.store.committed.policy && policy), LAG_MS);
      });
      wrap(pathGuard, 'permits', (_permits, { user = '' }, mode, path) => {
        enforced &&= pathz.store.committed.policy && enforced;
        return !enforced || pathz.engine.permits(enforced.value, { user, mode, path });
      });
    },
  },
  {
    name: 'gnmi-plain-requests',
    description: 'gNMI has no POLL and no SAMPLE, and takes neither a prefix nor a star in a Set',
    journeys: ['pathz-x5', 'pathz-x9', 'pathz-x10'],
    apply({ gnmi }) {
      wrap(gnmi, 'set', (set, request, call) => {
        if (request.prefix?.elem.length) throw unsupported('a prefix');
        if (request.delete.some(({ elem }) => pathText(elem).includes('*'))) throw unsupported('a star');
        return set(request, call);
      });
      wrap(gnmi, 'subscribe', (subscribe, requests, call) => {
        async function* checked(): typeof requests {
          for await (const message of requests) {
            const list = message.request.case === 'subscribe' ? message.request.value : undefined;
            if (list?.mode === ListMode.POLL) throw unsupported('POLL');
            if (list?.subscription.some(({ mode }) => mode === SubscriptionMode.SAMPLE)) throw unsupported('SAMPLE');
            yield message;
          }
        }
        return subscribe(checked(), call);
      });
    },
  },
];
