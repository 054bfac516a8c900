import type { Want } from '../../harness/kit/journey.js';
import { consent } from '../common/shared-needs.js';
import { requireUntrusted } from '../common/yang-model.js';
import { sixtisch } from './requirements.js';
import { openSixTisch } from './tools/pairs.js';

export default [
  { need: openSixTisch, journeys: ['SixTisch-*'] },
  { need: consent('network-keys'), journeys: ['SixTisch-*'], except: [sixtisch.module.announced] },
  { need: requireUntrusted, rows: [sixtisch.access.trustedOnly] },
] satisfies Want[];
