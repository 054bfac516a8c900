import { must } from '../../../harness/kit/journey.js';
import type { GeneratedRow } from '../../common/generated.js';

const DECIDING = ['pathz.match.*', 'pathz.rotate.*', 'pathz.enforce.*', 'pathz.probe.*'];

export const POLICIES: GeneratedRow = {
  row: must(
    'pathz.generated.policies',
    'Under each policy that is drawn from the seed, Probe and real gNMI calls are decided by the best match.',
    'guide, Best Match and its examples',
  ),
  sumsUp: DECIDING,
};

export const SEQUENCES: GeneratedRow = {
  row: must(
    'pathz.generated.sequences',
    'In each sequence of rotations that is drawn from the seed, ACTIVE is the upload that was last finalized, and SANDBOX the latest upload of an open rotation. A rotation that ends in any other way changes nothing.',
    'proto, Rotate, RotateRequest and PolicyInstance; overview, Architecture',
    {
      ruling:
        'A second upload on a stream, a version that was used earlier, and a star as an element name may be accepted or rejected.',
    },
  ),
  sumsUp: [...DECIDING, 'pathz.version.*', 'pathz.validate.*', 'pathz.instance.*', 'pathz.get.*', POLICIES.row.id],
};
