import { ACCTZ_DELIVERY_VARIATIONS } from './acctz-delivery.js';
import { ACCTZ_RECORD_VARIATIONS } from './acctz-records.js';
import { ENVIRONMENT_VARIATIONS } from './environment.js';
import { SSH_VARIATIONS } from './ssh.js';
import type { Variation } from './variation.js';

export const VARIATIONS: readonly Variation[] = [
  ...ACCTZ_DELIVERY_VARIATIONS,
  ...ACCTZ_RECORD_VARIATIONS,
  ...ENVIRONMENT_VARIATIONS,
  ...SSH_VARIATIONS,
];
