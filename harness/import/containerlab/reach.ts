// At which addresses and ports a node is reached from this machine.
import { BlockList, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { profileOf, type PlatformName } from '../../platforms/built-in/index.js';
import type { Address } from '../../support/address.js';
import { kindNamed } from './kinds.js';
import type { DeployedNode } from './node.js';

/** If one of these is published and the kind's own is not, then the user has put gRPC or SSH there. */
const USUAL_PORTS = { grpc: [9339, 57400, 6030, 32767, 50051], ssh: [2222] };

export interface Reach {
  grpc: Address & { /** The port in the container. */ inside: number };
  ssh: Address;
  secondHost: string | undefined;
  isTranslated: boolean;
}

/** The management network goes first where this machine is on it, since a published port hides the suite's address. */
export function reachOf(
  { kind, addresses, published, labels }: DeployedNode,
  platform: PlatformName,
): Reach | undefined {
  const { ports } = profileOf(platform);
  const [near, secondHost] = addresses.filter(isOnLocalNetwork);
  const usable = near ? [] : published;
  const host = near ?? addresses[0] ?? usable[0]?.host;
  if (!host) return undefined;
  const reach = (stated: number | undefined, own: number, others: number[]): Reach['grpc'] =>
    (stated ? [stated] : [own, ...others])
      .map((port) => usable.find(({ inside }) => inside === port))
      .find((found) => found) ?? { host, port: stated ?? own, inside: stated ?? own };
  const [own = ports.gnmi, ...others] = kindNamed(kind).servers?.map(({ port }) => port) ?? [];
  const grpc = reach(labels['gnsi-conformance.grpc-port'], own, [...others, ...USUAL_PORTS.grpc]);
  const ssh = reach(labels['gnsi-conformance.ssh-port'], ports.ssh, USUAL_PORTS.ssh);
  const isTranslated = [grpc, ssh].some((way) => way.port !== way.inside || !addresses.includes(way.host));
  return { grpc, ssh, secondHost, isTranslated };
}

function isOnLocalNetwork(address: string): boolean {
  const networks = new BlockList();
  for (const { address: own, cidr, internal } of Object.values(networkInterfaces()).flatMap((list) => list ?? [])) {
    if (cidr && !internal) networks.addSubnet(own, Number(cidr.split('/')[1]), familyOf(own));
  }
  return networks.check(address, familyOf(address));
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4';
}
