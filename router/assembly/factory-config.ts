import { ADMIN_USERNAME } from '../aaa/accounts.js';
import { DEFAULT_PROFILE } from '../certz/profiles.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { ADMIN_ROLE } from '../openconfig/system.js';

export const FACTORY_HOSTNAME = 'reference';

const ETHERNET = { type: 'ethernetCsmacd', mtu: 1500 };

export const FACTORY_CONFIG = {
  system: {
    config: { hostname: FACTORY_HOSTNAME },
    'grpc-servers': {
      'grpc-server': [{ name: MANAGEMENT_SERVER, config: { enable: true, 'certificate-id': DEFAULT_PROFILE } }],
    },
    aaa: { authentication: { users: { user: [{ username: ADMIN_USERNAME, config: { role: ADMIN_ROLE } }] } } },
  },
  interfaces: {
    interface: [
      { name: 'eth0', config: { ...ETHERNET, description: 'first port', enabled: true } },
      { name: 'eth1', config: { ...ETHERNET, description: 'second port', enabled: true } },
    ],
  },
  'network-instances': { 'network-instance': [{ name: 'DEFAULT', config: { type: 'DEFAULT_INSTANCE' } }] },
};
