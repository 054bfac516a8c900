import { ADMIN_USERNAME } from '../aaa/accounts.js';
import { ADMIN_ROLE } from '../aaa/roles.js';
import { DEFAULT_PROFILE } from '../certz/profiles.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';

export const FACTORY_HOSTNAME = 'reference';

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
      { name: 'eth0', config: { description: 'first port', enabled: true } },
      { name: 'eth1', config: { description: 'second port', enabled: true } },
    ],
  },
};
