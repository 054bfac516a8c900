// From public sources, and never tried on a device. docs/platforms.md says what it rests on.
import { allGrpcOn } from '../recipes.js';
import type { ProfileOverrides } from '../schema.js';

export const sonic: ProfileOverrides = {
  // There is no built-in port. This is the one in SONiC's documentation.
  ports: allGrpcOn(8080),
  // How accounts and spare servers are made is not known.
  accounts: { admin: false },
  certz: { servers: [] },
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
    grpc: ['# Flags of the telemetry process:', '--port 8080 --client_auth password --allow_no_client_auth'],
    authz: ['# A flag of the telemetry process:', '--authz_policy_enabled'],
  },
};
