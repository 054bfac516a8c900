import type { Want } from '../../harness/kit/journey.js';
import { assuming, setting } from '../common/shared-needs.js';
import { sampling } from './requirements.js';
import { NO_INGRESS } from './tools/content.js';
import { openSampling } from './tools/point.js';
import { requireSource, samplingSettings } from './tools/traffic.js';

const { stream, filter } = sampling;

export default [
  { need: openSampling, journeys: ['Sampling-*'] },
  { need: ({ dut }) => samplingSettings(dut), journeys: ['Sampling-*'] },
  { need: ({ dut }) => requireSource(samplingSettings(dut)), journeys: ['Sampling-3', 'Sampling-4'] },
  { need: setting(({ config }) => config.sampling?.interface, NO_INGRESS), rows: [stream.ingressPort] },
  {
    need: assuming('the sampling point offers the fields and filters that these rows are about'),
    rows: [stream.frameLength, stream.ingressPort, filter.allApply, filter.whenFalse],
  },
] satisfies Want[];
