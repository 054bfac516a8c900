// Network instances and their static routes are checked and stored. The router forwards no packets.
import { configAndState, container, inModule, leaf, list } from '../datastore/schema.js';
import { boolean, identities, ipAddress, ipPrefix, text, uint, union } from '../datastore/types.js';

const string = leaf(text());
const uint32 = leaf(uint(32));

const nextHop = list(
  ['index'],
  configAndState({
    index: string,
    'next-hop': leaf(union(ipAddress(), identities('openconfig-local-routing', 'DROP', 'LOCAL_LINK'))),
    metric: uint32,
    preference: uint32,
  }),
);

const staticRoute = list(['prefix'], {
  ...configAndState({ prefix: leaf(ipPrefix), description: string }),
  'next-hops': container({ 'next-hop': nextHop }),
});

const protocol = list(['identifier', 'name'], {
  ...configAndState({
    identifier: leaf(identities('openconfig-policy-types', 'STATIC', 'DIRECTLY_CONNECTED')),
    name: string,
    enabled: leaf(boolean),
  }),
  'static-routes': container({ static: staticRoute }),
});

export const NETWORK_INSTANCES = inModule('openconfig-network-instance', {
  'network-instances': container({
    'network-instance': list(['name'], {
      ...configAndState({
        name: string,
        type: leaf(identities('openconfig-network-instance-types', 'DEFAULT_INSTANCE', 'L3VRF')),
        description: string,
      }),
      interfaces: container({
        interface: list(['id'], configAndState({ id: string, interface: string, subinterface: uint32 })),
      }),
      protocols: container({ protocol }),
    }),
  }),
});
