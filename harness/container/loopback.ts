import type { LookupAddress } from 'node:dns';
import ipaddr from 'ipaddr.js';

/** From the addresses of the engine's host. Undefined if that is another machine, whose loopback the suite cannot reach. */
export function loopbackOf(addresses: readonly LookupAddress[]): string | undefined {
  const isLocal = addresses.every(
    ({ address }) => ipaddr.isValid(address) && ipaddr.process(address).range() === 'loopback',
  );
  // Not every engine publishes on IPv6.
  return isLocal ? (addresses.find(({ family }) => family === 4) ?? addresses[0])?.address : undefined;
}
