import { must } from '../../../harness/kit/journey.js';
import type { GeneratedRow } from '../../common/generated.js';

const DECIDING = ['authz.eval.*', 'authz.rotate.*', 'authz.enforce.*', 'authz.probe.*'];

export const POLICIES: GeneratedRow = {
  row: must(
    'authz.generated.policies',
    'Under each policy that is drawn from the seed, Probe and real calls are decided as A43 says.',
    'A43, schema and Details; README, AuthorizationPolicy',
  ),
  sumsUp: DECIDING,
};

export const SEQUENCES: GeneratedRow = {
  row: must(
    'authz.generated.sequences',
    'In each sequence of rotations that is drawn from the seed, the latest upload of an open rotation decides, and otherwise the one that was last finalized. A rotation that ends in any other way changes nothing.',
    'proto, Rotate and RotateAuthzRequest; README, Updating the policy',
    { ruling: 'A second upload on a stream, and a version that was used earlier, may be accepted or rejected.' },
  ),
  sumsUp: [...DECIDING, 'authz.version.*', 'authz.validate.*', 'authz.get.*', POLICIES.row.id],
};
