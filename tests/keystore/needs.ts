import { NotApplicable, type Need, type Want } from '../../harness/kit/journey.js';
import { allOf, assuming, either } from '../common/shared-needs.js';
import { requireUntrusted } from '../common/yang-model.js';
import { Endpoint } from '../ssh/tools/endpoint.js';
import { keystore } from './requirements.js';
import { CRYPTO_TYPES } from './tools/material.js';
import { hiddenKeysIn, NO_HIDDEN_KEY, openForCleartext, openForRequests, Shelf } from './tools/store.js';

const { store, cert, hidden, nacm, sshKey, reference, error, feature } = keystore;

const keys: Need = (prospect) => Shelf.open(prospect, 'keys');
const certificateBags: Need = (prospect) => Shelf.open(prospect, 'certificateBags');

const hiddenKey: Need = async (prospect) => {
  if ((await hiddenKeysIn(await Shelf.open(prospect, 'keys'))).length === 0) throw new NotApplicable(NO_HIDDEN_KEY);
};

const referrer: Need = async (prospect) => {
  (await Shelf.open(prospect, 'keys')).model.requireAsMeans('cleartext-private-keys', CRYPTO_TYPES);
  await Endpoint.locate(prospect);
};

const IN_BOTH_STORES = [store.roundTrip, cert.dataMandatory];

export default [
  { need: either(openForCleartext, certificateBags), rows: IN_BOTH_STORES },
  { need: openForCleartext, journeys: ['Keystore-1', 'Keystore-2'], except: IN_BOTH_STORES },
  { need: assuming('the keystore lacks some feature that the suite can try'), rows: [feature.absent] },
  { need: hiddenKey, rows: [hidden.notReadable] },
  { need: allOf(either(keys, certificateBags), requireUntrusted), rows: [nacm.readDenied, nacm.writeDenied] },
  { need: (prospect) => Shelf.open(prospect, 'keyBags'), rows: [sshKey.encoding] },
  { need: referrer, rows: [reference.integrity, error.tags], journeys: ['Keystore-4'] },
  { need: allOf(openForRequests, openForCleartext), journeys: ['Keystore-5'] },
] satisfies Want[];
