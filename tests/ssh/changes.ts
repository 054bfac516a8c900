import type { Declaration } from '../../harness/kit/journey.js';

export default [
  { makes: ['netconf-entry'], journeys: ['SSH-*'] },
  { makes: ['netconf-entry:endpoint'], journeys: ['SSH-*'], except: ['SSH-4'] },
  { makes: ['hidden-key'], journeys: ['SSH-4'] },
] satisfies Declaration[];
