// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { allGrpcOn, shownBy } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

const CERTIFICATES = '/etc/sonic/telemetry';
const COPY = `${CERTIFICATES}.gnsi-conformance`;

const shell = (text: string): { do: 'ssh-exec'; text: string }[] => [{ do: 'ssh-exec', text }];

export const sonic: ProfileOverrides = {
  // What sonic-gnmi is built against.
  gnsiVersion: '1.9.0',
  // There is no built-in port. This is the one in SONiC's documentation.
  ports: allGrpcOn(8080),
  // gRPC and SSH both log in with Linux accounts.
  accounts: {
    admin: {
      create: shell('sudo useradd -m -s /bin/bash {username}'),
      remove: shell('if id {username}; then sudo userdel -f -r {username}; fi'),
      shows: shownBy('getent passwd {username}', '^{username}:'),
    },
  },
  accountLists: [{ read: 'ssh-exec', text: 'getent passwd', lines: '^gnsi' }],
  // One server and one profile. Finalize deletes the earlier files, and the server starts anew when they come back.
  certz: {
    servers: [],
    management: {
      profile: 'gnxi',
      save: shell(`test -d ${COPY} || sudo cp -a ${CERTIFICATES} ${COPY}`),
      restore: shell(`sudo cp -a ${COPY}/. ${CERTIFICATES}`),
      discard: shell(`sudo rm -rf ${COPY}`),
    },
  },
  cli: {
    prompt: '^[\\w.-]+@[\\w.-]+:\\S*\\$ ?$',
    syntaxError: 'command not found',
    denial: false,
    abbreviated: [],
    // The login is a Linux shell, so there is no vendor CLI whose commands could be judged.
    permitted: [],
    denied: [],
  },
  shell: { enter: 'bash', exit: 'exit', prompt: '\\$ ?$', permitted: ['uname -a'], denied: [] },
  lacks: ['acctz'],
  container: { privileged: true },
  remedies: {
    grpc: [
      '# Flags of the telemetry process:',
      {
        line: '--port 8080 --client_auth password --allow_no_client_auth',
        replaces: 'its port and how clients log in, so that none needs a certificate any more',
      },
    ],
    authz: ['# A flag of the telemetry process:', '--authz_policy_enabled'],
  },
};
