import { DataError } from '../datastore/data-error.js';
import { pathOf } from '../datastore/path.js';
import { namespaceOf } from '../netconf/xml.js';
import { acceptAnyValue, editReadings, overlook, replaceTag, reveal } from '../seams/data.js';
import { wrap } from '../seams/wrap.js';
import { SIXTISCH_MODULE } from '../sixtisch/model.js';
import { fault } from './fault.js';

export const SIXTISCH_FAULTS = [
  fault('sixtisch.module.announced', 'The module is only in the hello', (router) => {
    editReadings(/\/module\//, (value, { path }) => (path.at(-2)?.key.name === SIXTISCH_MODULE ? undefined : value))(
      router,
    );
    const capability = `${namespaceOf(SIXTISCH_MODULE)}?module=${SIXTISCH_MODULE}&revision=2017-03-01`;
    wrap(router.ietf.netconf, 'capabilities', (usual) => [...usual(), capability]);
  }),
  fault(
    'sixtisch.pair.round-trip',
    "K2's index is not returned",
    editReadings(/ietf6tischkey2\/secKeyIndex$/, () => undefined),
  ),
  fault(
    'sixtisch.secret.write-only',
    'Keys read as they were written',
    reveal(({ sensitivity }) => sensitivity === 'write-only'),
  ),
  fault('sixtisch.capacity.three-pairs', 'Only the newest pair is kept', ({ ietf }) => (ietf.networkKeys.capacity = 1)),
  fault('sixtisch.index.sparse', 'Indexes above 16 are refused', ({ datastore }) =>
    datastore.constrain((candidate) =>
      candidate
        .entries('ietf6tischkeypairs')
        .flatMap((pair) =>
          (pair.number('ietf6tischkey1', 'secKeyIndex') ?? 0) > 16
            ? new DataError('invalid-value', 'the index is too high')
            : [],
        ),
    ),
  ),
  fault('sixtisch.value.invalid-refused', 'Any text is taken for a key', (router) => {
    acceptAnyValue(/\/secKey$/)(router);
    overlook(/needs two keys/)(router);
  }),
  fault(
    'sixtisch.error.tags',
    'A missing key is refused with operation-failed',
    replaceTag('missing-element', 'operation-failed'),
  ),
  fault('sixtisch.index.zero', 'Any index is taken', overlook(/odd index/)),
  fault('sixtisch.install.accepted', 'installNextKey always fails', ({ ietf }) =>
    wrap(ietf.networkKeys, 'installNextKey', () => {
      throw new DataError('operation-failed', 'the radio is busy');
    }),
  ),
  fault('sixtisch.install.key-not-echoed', 'The installed key stays in newKey, where it can be read', (router) => {
    wrap(router.ietf.networkKeys, 'installNextKey', () => undefined);
    reveal(({ sensitivity, module }) => sensitivity === 'write-only' && module === SIXTISCH_MODULE)(router);
  }),
  fault('sixtisch.usage.read-only', 'get-config returns the counters', ({ datastore }) =>
    wrap(datastore, 'read', (read, pattern, scope, view) => [
      ...read(pattern, scope, view),
      ...(scope === 'config' ? read(pathOf(['secKeyUsage']), 'all', view) : []),
    ]),
  ),
  fault(
    'sixtisch.usage.consistent',
    'More packets succeed than are received',
    editReadings(/rxPacketsSuccess$/, () => 7n),
  ),
  fault(
    'sixtisch.access.trusted-only',
    'Everybody can read the pairs',
    reveal(({ sensitivity }) => sensitivity === undefined),
  ),
];
