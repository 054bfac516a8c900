import type { Declaration } from '../../harness/kit/journey.js';

export default [
  { makes: ['netconf-entry:sampler'], journeys: ['Sampling-*'] },
  { makes: ['test-frames'], journeys: ['Sampling-3', 'Sampling-4'] },
] satisfies Declaration[];
