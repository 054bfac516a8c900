import ipaddr from 'ipaddr.js';
import type { Subtree } from '../datastore/subtree.js';

/** Every frame enters here, and counts as forwarded. */
export const INGRESS = 'eth0';

const VERSIONS: Record<string, string | undefined> = { '0800': 'ipv4', '86dd': 'ipv6' };
/** In an untagged Ethernet frame. */
const ADDRESS_OFFSETS: Record<string, number | undefined> = {
  'ip-v4-srcip': 26,
  'ip-v4-dstip': 30,
  'ip-v6-srcip': 22,
  'ip-v6-dstip': 38,
};

/** A filter without its value lets everything through. */
export function satisfies(frame: Buffer, filter: Subtree): boolean {
  const version = VERSIONS[frame.subarray(12, 14).toString('hex')] ?? 'unknown';
  const holds = (offset: number, bytes: Uint8Array): boolean =>
    frame.subarray(offset, offset + bytes.length).equals(bytes);
  const lists = (name: string, value: string): boolean =>
    !filter.at(name).exists || filter.at(name).leaves.some((leaf) => leaf.value === value);
  const address = filter.text('ipv4-address') ?? filter.text('ipv6-address');
  const parsed = address === undefined ? undefined : ipaddr.parse(address);
  return (
    lists('interfaces', INGRESS) &&
    lists('actions', 'forwarded') &&
    lists('version', version) &&
    (filter.number('frame-length') ?? frame.length) === frame.length &&
    holds(filter.number('frame-payload', 'offset') ?? 0, filter.bytes('frame-payload', 'match') ?? Buffer.alloc(0)) &&
    (!parsed ||
      (parsed.kind() === version &&
        holds(ADDRESS_OFFSETS[filter.text('type') ?? ''] ?? 0, Buffer.from(parsed.toByteArray()))))
  );
}
