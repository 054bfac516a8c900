import type { Need, Want } from '../../harness/kit/journey.js';
import { allOf, consent, either } from '../common/shared-needs.js';
import { CRYPTO_TYPES } from '../keystore/tools/material.js';
import { ssh } from './requirements.js';
import { openKeyGeneration } from './tools/algorithms.js';
import { Endpoint, requireHostKeyUpload } from './tools/endpoint.js';

const { keygen } = ssh;

const endpoint: Need = async (prospect) => {
  const { common } = await Endpoint.locate(prospect);
  await requireHostKeyUpload(prospect);
  common.require('transport-params');
  prospect.assume('the device takes a test endpoint, whose port can be reached (netconf.testEndpoint)');
};

function generating(encoding: string): Need {
  return async (prospect) => (await openKeyGeneration(prospect)).require(`${encoding}-private-keys`, CRYPTO_TYPES);
}

export default [
  { need: endpoint, journeys: ['SSH-1', 'SSH-2', 'SSH-3'] },
  { need: allOf(generating('hidden'), consent('hidden-keys')), rows: [keygen.hidden] },
  { need: generating('cleartext'), rows: [keygen.pair] },
  { need: either(generating('cleartext'), generating('encrypted')), rows: [keygen.mandatoryInput] },
] satisfies Want[];
