import { should } from '../../../harness/kit/journey.js';
import type { GeneratedRow } from '../../common/generated.js';

export const SEQUENCES: GeneratedRow = {
  row: should(
    'credentialz.generated.sequences',
    'In each sequence of account rotations that is drawn from the seed, the latest key list and password of an open rotation log in, and otherwise those that were last finalized. A rotation that ends in any other way changes nothing.',
    'proto, RotateAccountCredentials and RotateAccountCredentialsRequest',
    {
      ruling:
        'The proto names only a cancel as a cause of rollback. That a half-close, a lost connection and an error are too is implied.',
    },
  ),
  sumsUp: ['credentialz.rotate.*', 'credentialz.version.*', 'credentialz.password.*', 'credentialz.keys.*'],
};
