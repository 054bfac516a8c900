// What containerlab makes of each kind of node. From its source and manual, and never tried on a lab.
import { GNSI_SERVICES } from '../../judging/service-rows.js';
import type { PlatformName } from '../../platforms/built-in/index.js';
import type { ProfileOverrides } from '../../platforms/schema.js';
import type { LabNode, SetUp } from '../common/routers.js';

export interface Kind {
  role: LabNode['role'];
  platform?: PlatformName;
  /** The public default. */
  login?: { username: string; password: string };
  /** The gRPC servers that it is deployed with, the best first. With TLS, the lab's CA has signed its certificate. */
  servers?: { port: number; tls: boolean }[];
  profile?: ProfileOverrides;
  setUp?: SetUp;
}

export const NOTHING_ON: SetUp = {
  state: 'gRPC and gNSI have to be switched on in the device',
  gaps: ['grpc', 'openconfig', ...GNSI_SERVICES, 'limits'],
};
const ONLY_GNMI: SetUp = {
  state: 'containerlab switches on gNMI without TLS, but not gNSI. If you add TLS, set grpc.tls',
  gaps: [...GNSI_SERVICES, 'limits'],
};

const login = (username: string, password: string): Kind['login'] => ({ username, password });
const plainOn = (port: number): Partial<Kind> => ({ servers: [{ port, tls: false }], setUp: ONLY_GNMI });
const [ADMIN, CLAB, JUNOS] = [login('admin', 'admin'), login('clab', 'clab@123'), login('admin', 'admin@123')];

const KINDS: [names: string, Partial<Kind>][] = [
  [
    'nokia_srlinux srl',
    {
      platform: 'nokia-srlinux',
      login: login('admin', 'NokiaSrl1!'),
      servers: [
        { port: 57400, tls: true },
        { port: 57401, tls: false },
      ],
      profile: { limits: { rpcsPerMinute: 65_000 } },
      setUp: { state: 'containerlab switches on gNSI from SR Linux 24.3, so nothing has to be switched on', gaps: [] },
    },
  ],
  ['arista_ceos ceos arista_veos vr-veos vr-arista_veos', { platform: 'arista-eos', login: ADMIN, ...plainOn(6030) }],
  ['cisco_xrd xrd cisco_xrd_vrouter', { platform: 'cisco-iosxr', login: CLAB, ...plainOn(9339) }],
  [
    'cisco_xrv9k vr-xrv9k vr-cisco_xrv9k cisco_xrv vr-xrv vr-cisco_xrv',
    { platform: 'cisco-iosxr', login: CLAB, ...plainOn(57400) },
  ],
  ['cisco_c8000 c8000', { platform: 'cisco-iosxr', login: login('cisco', 'cisco123') }],
  ['juniper_cjunosevolved cjunosevolved juniper_vjunosevolved', { platform: 'juniper-evo', login: JUNOS }],
  ['sonic-vm dell_sonic plvision_sonic', { platform: 'sonic', login: ADMIN }],
  ['sonic-vs', { platform: 'sonic' }],
  ['nokia_sros vr-sros vr-nokia_sros', { login: ADMIN, ...plainOn(57400) }],
  ['nokia_srsim', plainOn(57400)],
  ['linux ext-container generic_vm freebsd openbsd', { role: 'host' }],
  ['bridge ovs-bridge host k8s-kind keysight_ixia-c-one spirent_stc', { role: 'equipment' }],
];

/** Nearly all other kinds are network systems, and so the next new one is likely to be. */
export function kindNamed(name: string): Kind {
  return { role: 'router', ...KINDS.find(([names]) => names.split(' ').includes(name))?.[1] };
}
