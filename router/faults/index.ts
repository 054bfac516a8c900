import { ACCTZ_DELIVERY_FAULTS } from './acctz-delivery.js';
import { ACCTZ_RECORD_FAULTS } from './acctz-records.js';
import type { Fault } from './fault.js';

export const FAULTS: readonly Fault[] = [...ACCTZ_DELIVERY_FAULTS, ...ACCTZ_RECORD_FAULTS];
