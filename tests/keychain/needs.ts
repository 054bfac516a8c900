import type { Need, Want } from '../../harness/kit/journey.js';
import { assuming } from '../common/shared-needs.js';
import { keychain } from './requirements.js';
import { requireModel } from './tools/keychain.js';

const baseline: Need = async ({ dut, assume }) => {
  await requireModel(dut, dut.profile.keychain.assumed);
  assume('the device takes a baseline keychain (profile.keychain.baseline)');
};

export default [
  { need: baseline, journeys: ['Keychain-*'] },
  { need: assuming('the device takes an ON_CHANGE subscription'), rows: [keychain.subscribe.onChange] },
] satisfies Want[];
