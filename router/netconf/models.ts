import type { Accountant } from '../acctz/accountant.js';
import type { Datastore } from '../datastore/datastore.js';
import { Keystore } from '../keystore/keystore.js';
import { SamplingPoint } from '../sampling/sampling-point.js';
import { NetworkKeys } from '../sixtisch/network-keys.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { KeyGeneration } from './key-generation.js';
import { LIBRARY } from './library.js';
import { Operations } from './operations.js';
import { NetconfServer } from './server.js';
import { Stores } from './stores.js';

export interface IetfModels {
  netconf: NetconfServer;
  keystore: Keystore;
  generation: KeyGeneration;
  networkKeys: NetworkKeys;
  sampling: SamplingPoint;
}

/** NETCONF with the parts behind its models, wired together. */
export function ietfModels(parts: {
  chassis: Chassis;
  clock: Clock;
  datastore: Datastore;
  accountant: Accountant;
}): IetfModels {
  const { chassis, datastore, accountant } = parts;
  const keystore = new Keystore(datastore);
  const generation = new KeyGeneration(datastore, keystore);
  const networkKeys = new NetworkKeys(datastore);
  const stores = new Stores(datastore, chassis);
  const operations = new Operations({ datastore, stores, keystore, generation, networkKeys });
  datastore.provide(() => LIBRARY, 'ietf');
  return {
    netconf: new NetconfServer(operations, stores, accountant),
    keystore,
    generation,
    networkKeys,
    sampling: new SamplingPoint(parts),
  };
}
