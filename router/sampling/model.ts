// ietf-sampled-streaming. Its unions in `when` are read as "or", and frame-length belongs to the type frame-size.
import {
  container,
  inModule,
  keyedList,
  keylessList,
  leaf,
  mandatory,
  readOnly,
  type SchemaNode,
} from '../datastore/schema.js';
import { binary, ipAddress, oneOf, text, uint, within } from '../datastore/types.js';

/** The module gives the other two types no value. */
export const OFFERED_FILTERS = [
  'interfaces',
  'action',
  'ip-version',
  'ip-v4-srcip',
  'ip-v4-dstip',
  'ip-v6-srcip',
  'ip-v6-dstip',
  'frame-size',
  'frame-payload',
];

const string = leaf(text());
const [uint16, uint32] = [leaf(uint(16)), leaf(uint(32))];
const ratio = leaf(within(1, 2 ** 32 - 1));
const action = leaf(
  oneOf([
    'forwarded',
    'dropped',
    ...['rate-limit', 'buffer', 'security', 'error'].map((why) => `dropped-${why}`),
    'remarked',
  ]),
);

function forTypes(node: SchemaNode, ...types: string[]): SchemaNode {
  return { ...node, when: (parent) => types.includes(parent.text('type') ?? '') };
}

const filters = keyedList('name', {
  name: string,
  interfaces: forTypes(
    keyedList('int', { int: { ...string, refersTo: ['interfaces', 'interface', 'name'] } }),
    'interfaces',
  ),
  actions: forTypes(keyedList('action', { action }), 'action'),
  type: mandatory(leaf(oneOf([...OFFERED_FILTERS, 'ip-v4-ttl', 'ip-v4-prot']))),
  'ipv4-address': forTypes(leaf(ipAddress(4)), 'ip-v4-srcip', 'ip-v4-dstip'),
  'ipv6-address': forTypes(leaf(ipAddress(6)), 'ip-v6-srcip', 'ip-v6-dstip'),
  version: forTypes(leaf(oneOf(['unknown', 'ipv4', 'ipv6'])), 'ip-version'),
  'frame-payload': forTypes(container({ offset: uint16, match: leaf(binary) }), 'frame-payload'),
  'frame-length': forTypes(uint16, 'frame-size'),
});

const fields = keyedList('name', {
  name: string,
  size: uint32,
  type: string,
  'action-mappings': keyedList('value', { value: leaf(binary), meaning: action }),
  'port-mappings': keyedList('value', { value: leaf(binary), port: string }),
  timestamp: container({ seconds: uint32, nanoseconds: uint32 }),
});

const samplers = keyedList('name', {
  name: string,
  destination: container({
    type: mandatory(leaf(oneOf(['udp']))),
    'udp-parameters': forTypes(
      container({ 'destination-ip': mandatory(leaf(ipAddress())), 'destination-port': mandatory(uint16) }),
      'udp',
    ),
  }),
  ratio: mandatory(ratio),
  filters,
  'stream-format': readOnly({ fields }),
});

export const SAMPLING = inModule('ietf-sampled-streaming', {
  points: keyedList('name', {
    name: string,
    interface: keylessList({ if: string }),
    filters: keylessList({ filter: string }),
    'min-ratio': ratio,
    'max-ratio': ratio,
    'max-samplers': uint32,
    'max-filters': uint32,
    'max-frame-length-copy': uint16,
    'max-frame-depth-inspect': uint16,
    samplers,
  }),
});
