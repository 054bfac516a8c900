import { must } from '../../../harness/kit/journey.js';
import type { GeneratedRow } from '../../common/generated.js';

export const SEQUENCES: GeneratedRow = {
  row: must(
    'certz.generated.sequences',
    'In each sequence of rotations that is drawn from the seed, new connections meet the latest certificate and trust bundle of an open rotation, and otherwise those that were last finalized. A rotation that ends in any other way changes nothing.',
    'proto, Rotate, RotateCertificateRequest and FinalizeRequest',
    { ruling: 'A second upload on a stream, and a version that was used earlier, may be accepted or rejected.' },
  ),
  sumsUp: ['certz.rotate.*', 'certz.version.*', 'certz.trust.*', 'certz.existing.unknown-source'],
};
