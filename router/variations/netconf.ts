import { editReadings } from '../seams/data.js';
import { wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

export const NETCONF_VARIATIONS: Variation[] = [
  {
    name: 'candidate-only',
    description: 'NETCONF edits only the candidate, speaks only version 1.0, and has only the newer YANG library',
    journeys: ['keystore-*', 'ssh-2', 'sixtisch-1', 'sixtisch-3', 'sampling-2'],
    apply(router) {
      const { netconf } = router.ietf;
      netconf.operations.writable = ['candidate'];
      wrap(netconf, 'capabilities', (usual) => usual().filter((uri) => !uri.endsWith('base:1.1')));
      editReadings(/^\/modules-state\//, () => undefined)(router);
    },
  },
  {
    name: 'sample-format',
    description:
      'The payload of a sample starts off a byte boundary and is not last, and its length is little-endian and counts the checksum',
    journeys: ['sampling-3', 'sampling-4'],
    apply({ ietf: { sampling } }) {
      sampling.fields = [
        { type: 'action', size: 3 },
        { type: 'frame-payload', size: 0 },
        { type: 'frame-length', size: 16 },
        { type: 'timestamp-nsec', size: 64 },
        { type: 'ingress-port', size: 7 },
      ];
      wrap(sampling, 'sampleOf', (sampleOf, frame) => {
        const length = BigInt(frame.length + 4);
        return { ...sampleOf(frame), 'frame-length': ((length & 0xffn) << 8n) | (length >> 8n) };
      });
    },
  },
  {
    name: 'model-absent',
    description: 'The device announces none of the NETCONF models',
    journeys: ['keystore-1', 'ssh-4', 'sixtisch-1', 'sampling-1'],
    skips: ['keystore-*', 'ssh-*', 'sixtisch-*', 'sampling-*'],
    apply(router) {
      editReadings(/\/module\//, () => undefined)(router);
      wrap(router.ietf.netconf, 'capabilities', (usual) => usual().filter((uri) => !uri.includes('?module=')));
    },
  },
];
