// The SSH endpoints of ietf-netconf-server, and the algorithms of ietf-ssh-common.
import {
  container,
  inModule,
  keyedList,
  leaf,
  leafList,
  mandatory,
  readOnly,
  type Children,
} from '../datastore/schema.js';
import { ipAddress, oneOf, text, uint } from '../datastore/types.js';
import { asymmetricKeyReference, KEY_PAIR, PRIVATE_KEY_CASES } from '../keystore/model.js';

/** By the container of each list under transport-params, most preferred first. */
export const ALGORITHMS = {
  'host-key': ['ecdsa-sha2-nistp256', 'ecdsa-sha2-nistp384', 'ecdsa-sha2-nistp521', 'rsa-sha2-512', 'rsa-sha2-256'],
  'key-exchange': [
    'curve25519-sha256',
    'ecdh-sha2-nistp256',
    'ecdh-sha2-nistp384',
    'ecdh-sha2-nistp521',
    'diffie-hellman-group14-sha256',
  ],
  encryption: ['aes128-gcm@openssh.com', 'aes256-gcm@openssh.com', 'aes128-ctr', 'aes192-ctr', 'aes256-ctr'],
  mac: ['hmac-sha2-256-etm@openssh.com', 'hmac-sha2-512-etm@openssh.com', 'hmac-sha2-256', 'hmac-sha2-512'],
};
export type AlgorithmKind = keyof typeof ALGORITHMS;
export const ALGORITHM_KINDS = Object.keys(ALGORITHMS) as AlgorithmKind[];

export function discoveryName(kind: AlgorithmKind): string {
  return `${kind === 'host-key' ? 'public-key' : kind}-algorithms`;
}

const name = leaf(text());

const hostKey = keyedList('name', {
  name,
  'public-key': {
    ...container({
      'inline-definition': { ...container(KEY_PAIR), choice: PRIVATE_KEY_CASES },
      'central-keystore-reference': asymmetricKeyReference,
    }),
    choice: ['inline-definition', 'central-keystore-reference'],
  },
});

const endpoint = keyedList('name', {
  name,
  ssh: container({
    'tcp-server-parameters': container({
      'local-bind': mandatory(
        keyedList('local-address', { 'local-address': leaf(ipAddress()), 'local-port': leaf(uint(16)) }),
      ),
    }),
    'ssh-server-parameters': container({
      'server-identity': container({ 'host-key': mandatory(hostKey) }),
      'transport-params': container(
        Object.fromEntries(
          ALGORITHM_KINDS.map((kind) => [kind, container({ [`${kind}-alg`]: leafList(oneOf(ALGORITHMS[kind])) })]),
        ),
      ),
    }),
  }),
});

export const SSH_ENDPOINTS: Children = {
  ...inModule('ietf-netconf-server', {
    'netconf-server': container({ listen: { ...container({ endpoints: container({ endpoint }) }), presence: true } }),
  }),
  ...inModule('ietf-ssh-common', {
    'supported-algorithms': readOnly(
      Object.fromEntries(
        ALGORITHM_KINDS.map((kind) => [discoveryName(kind), container({ 'supported-algorithm': leafList(text()) })]),
      ),
    ),
  }),
};
