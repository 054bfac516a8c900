// The names in openconfig-system that several parts refer to.
import type { Steps } from '../datastore/path.js';

export const ADMIN_ROLE = 'SYSTEM_ROLE_ADMIN';

export function userSteps(username: string): Steps {
  return ['system', 'aaa', 'authentication', 'users', ['user', { username }]];
}

export function serverSteps(name: string): Steps {
  return ['system', 'grpc-servers', ['grpc-server', { name }]];
}
