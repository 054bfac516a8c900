// Where a service goes that has no target. Upstream dials the device's name, which in many labs is only a label.
import { isIP } from 'node:net';
import { generic } from '../../platforms/built-in/generic.js';
import { PLATFORM_NAMES, profileOf } from '../../platforms/built-in/index.js';
import { addressText, type Address } from '../../support/address.js';
import { GRPC_SERVICES } from '../../testbed/dut-config.js';
import { addressOf, type Options, type Warn } from './options.js';

export const SERVICES = [...GRPC_SERVICES, 'ssh'] as const;
export type Service = (typeof SERVICES)[number];
export type Endpoint = Options & { address: Address };

const DEVICE_PORTS = PLATFORM_NAMES.flatMap((platform) => Object.values(profileOf(platform).ports));

interface Device {
  name: string;
  line: number;
  /** The options of these services, merged in this order. */
  optionsFor: (...services: Service[]) => Options;
}

export function endpointsOf({ name, line, optionsFor }: Device, warn: Warn): (service: Service) => Endpoint {
  // Upstream's ports are those of the generic profile, whatever the vendor.
  const asUpstream = (service: Service): Endpoint => {
    const options = optionsFor(service);
    return { ...options, address: addressOf(options, name, generic.ports[service]) };
  };
  const aimed = SERVICES.filter((service) => optionsFor(service).target !== undefined);
  const unaimed = SERVICES.filter((service) => !aimed.includes(service));
  const [guide] = aimed;
  const mayBeLabel = !isIP(name) && name !== 'localhost' && !/^[\w-]+(\.[\w-]+)*\.[a-z][\w-]*\.?$/i.test(name);
  if (!guide) {
    if (mayBeLabel && name)
      warn(line, `no service has a target, so all go to ${name}. If that is only a label, set host`);
    return asUpstream;
  }
  const { address: guideAddress } = asUpstream(guide);
  const offer = `${guide} is at ${addressText(guideAddress)}`;
  const isDialled = aimed.some((service) => asUpstream(service).address.host.toLowerCase() === name.toLowerCase());
  const isLabel = mayBeLabel && !isDialled;

  const endpointOf = (service: Service): Endpoint => {
    if (!isLabel || aimed.includes(service)) return asUpstream(service);
    if (service !== 'ssh' && guide !== 'ssh') return { ...optionsFor(guide, service), address: guideAddress };
    // Behind a forwarded port or a proxy's name, the usual port of that host is not the device's.
    const isDevice = isIP(guideAddress.host) !== 0 && DEVICE_PORTS.includes(guideAddress.port);
    if (!isDevice && /^[\w.-]+$/.test(name)) return asUpstream(service);
    return { ...optionsFor(service), address: { host: guideAddress.host, port: generic.ports[service] } };
  };
  const byAddress = new Map<string, Service[]>();
  for (const service of unaimed) {
    const address = addressText(endpointOf(service).address);
    // On a name that is known to work, only gNSI is in doubt: upstream gives it a port of its own, and devices do not.
    const isInDoubt = !isDialled || (service === 'gnsi' && guide === 'gnmi' && address !== addressText(guideAddress));
    if (isInDoubt) byAddress.set(address, [...(byAddress.get(address) ?? []), service]);
  }
  for (const [address, services] of byAddress) {
    const keys = services.map((service) => (service === 'ssh' ? service : `grpc.${service}`)).join(', ');
    const why = isLabel ? `"${name}" seems to be only a label` : `upstream takes the device's name`;
    warn(
      line,
      `there is no target for ${services.join(', ')}, and ${why}. The testbed has ${address}, and ${offer}. ` +
        `If that is wrong, set host and port in ${keys}`,
    );
  }
  return endpointOf;
}
