import type { Datastore } from '../datastore/datastore.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { configAndState, container, inModule, leaf, list } from '../datastore/schema.js';
import { boolean, identities, oneOf, text, uint } from '../datastore/types.js';

const description = leaf(text());
const enabled = leaf(boolean);
const status = leaf(oneOf(['UP', 'DOWN']));

export const INTERFACES = inModule('openconfig-interfaces', {
  interfaces: container({
    interface: list(['name'], {
      ...configAndState(
        {
          name: leaf(text(/^\S+$/, 'a name without spaces')),
          type: leaf(identities('iana-if-type', 'ethernetCsmacd', 'ieee8023adLag', 'l3ipvlan', 'softwareLoopback')),
          mtu: leaf(uint(16)),
          description,
          enabled,
        },
        { 'admin-status': status, 'oper-status': status },
      ),
      subinterfaces: container({
        subinterface: list(['index'], configAndState({ index: leaf(uint(32)), description, enabled })),
      }),
    }),
  }),
});

/** There are no cables, so an interface is up unless it is disabled. */
export function interfaceTelemetry(datastore: Datastore): StateLeaf[] {
  return datastore
    .tree()
    .entries('interfaces', 'interface')
    .flatMap((entry) => {
      const value = entry.value('config', 'enabled') === false ? 'DOWN' : 'UP';
      const name = entry.text('name') ?? '';
      return state(['interfaces', ['interface', { name }], 'state'], { 'admin-status': value, 'oper-status': value });
    });
}
