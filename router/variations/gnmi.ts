import { clone } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  Encoding,
  gNMI,
  NotificationSchema,
  type Notification,
  type Path as WirePath,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import { StatusError } from '../basics/status-error.js';
import type { Leaf } from '../datastore/leaves.js';
import { withoutModule } from '../datastore/path.js';
import { editResponses } from '../seams/calls.js';
import { schemaPathOf } from '../seams/data.js';
import { declare, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const READERS = [
  'acctz-x8',
  'credentialz-4',
  'credentialz-x15',
  'certz-x12',
  'authz-x7',
  'pathz-1',
  'pathz-2',
  'pathz-x3',
  'pathz-x10',
  'keychain-1',
  'keychain-5',
];
const LAG_MS = 100;
const LAGGING = /version$|created-on$|counters/;

function prefixed(name: string): string {
  return `openconfig-system:${withoutModule(name)}`;
}

function withPrefixes(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [prefixed(name), child]));
}

/** One notification for each update, with a longer prefix each time. */
function split(whole: Notification): Notification[] {
  return whole.update.map((_, index) => {
    const part = clone(NotificationSchema, { ...whole, update: whole.update.slice(index, index + 1) });
    const elements = part.update[0]?.path?.elem ?? [];
    part.prefix?.elem.push(...elements.splice(0, 1 + (index % elements.length)));
    return part;
  });
}

function requireOrigin(prefix: WirePath | undefined, paths: readonly (WirePath | undefined)[]): void {
  if (!prefix?.origin && paths.some((path) => !path?.origin))
    throw new StatusError(status.INVALID_ARGUMENT, 'the path is not in the native model');
}

export const GNMI_VARIATIONS: Variation[] = [
  {
    name: 'scalar-or-json',
    description: 'Get answers with a scalar for each leaf, and Subscribe with JSON',
    concedes: { 'keychain.json.integers': 'skip', 'keychain.json.identityref': 'skip' },
    journeys: READERS,
    apply: ({ gnmi }) =>
      wrap(gnmi, 'updates', (updates, pattern, leaves, encoding) =>
        updates(pattern, leaves, encoding === Encoding.PROTO ? Encoding.JSON_IETF : Encoding.PROTO),
      ),
  },
  {
    name: 'module-prefixes',
    description: 'Every JSON member and path element in a Get response names a module',
    journeys: READERS,
    apply: (router) =>
      editResponses(router, gNMI.method.get, ({ notification }) => {
        for (const { path, val } of notification.flatMap(({ update }) => update)) {
          for (const element of path?.elem ?? []) element.name = prefixed(element.name);
          if (val?.value.case !== 'jsonIetfVal') continue;
          val.value.value = Buffer.from(
            JSON.stringify(JSON.parse(Buffer.from(val.value.value).toString(), withPrefixes)),
          );
        }
      }),
  },
  {
    name: 'split-notifications',
    description:
      'Get sends each leaf in a notification of its own, with the path divided anywhere between prefix and update',
    journeys: READERS,
    apply(router) {
      wrap(router.gnmi, 'updates', (updates, _pattern, leaves, encoding) =>
        leaves.flatMap((leaf) => updates(leaf.path, [leaf], encoding)),
      );
      editResponses(
        router,
        gNMI.method.get,
        (response) => (response.notification = response.notification.flatMap(split)),
      );
    },
  },
  {
    name: 'origin-required',
    description: 'A path without an origin is not taken for OpenConfig',
    journeys: [
      'acctz-1.1',
      'acctz-4.2',
      'credentialz-4',
      'certz-x7',
      'pathz-2',
      'pathz-x3',
      'pathz-x5',
      'pathz-x9',
      'pathz-x10',
    ],
    apply(router) {
      const { gnmi } = router;
      wrap(gnmi, 'supportedPath', (resolve, prefix, path) => {
        requireOrigin(prefix, [path]);
        return resolve(prefix, path);
      });
      wrap(gnmi, 'set', (set, request, call) => {
        requireOrigin(request.prefix, [
          ...request.delete,
          ...[...request.update, ...request.replace].map(({ path }) => path),
        ]);
        return set(request, call);
      });
      declare(router, 'pathz', { origin: 'openconfig' });
    },
  },
  {
    name: 'late-telemetry',
    description: 'Version and counter leaves follow a change after a while, and each counter rises by three',
    journeys: [
      'acctz-x8',
      'credentialz-1',
      'credentialz-3',
      'credentialz-4',
      'credentialz-x2',
      'credentialz-x4',
      'credentialz-x17',
      'credentialz-x26',
      'certz-x12',
      'authz-3',
      'authz-x7',
      'pathz-1',
      'pathz-2',
    ],
    apply({ datastore, chassis }) {
      const isLagging = ({ path }: Leaf): boolean => LAGGING.test(schemaPathOf(path));
      const tripled = (leaf: Leaf): Leaf =>
        /^(access|connection)-(accept|reject)s$/.test(leaf.path.at(-1)?.name ?? '')
          ? { ...leaf, value: 3n * BigInt(String(leaf.value)) }
          : leaf;
      const current = datastore.operational.bind(datastore);
      const sample = (): Leaf[] => current().filter(isLagging).map(tripled);
      let [shown, next] = [sample(), sample()];
      const timer = setInterval(() => ([shown, next] = [next, sample()]), LAG_MS);
      chassis.once('off', () => clearInterval(timer));
      wrap(datastore, 'operational', (usual, view) =>
        view === 'ietf' ? usual(view) : [...current().filter((leaf) => !isLagging(leaf)), ...shown],
      );
    },
  },
];
