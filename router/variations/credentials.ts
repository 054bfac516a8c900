import {
  AuthenticationType,
  Credentialz,
  KeyGen,
  type RotateAccountCredentialsRequest,
  type RotateHostParametersRequest,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import { invalid } from '../basics/status-error.js';
import { editResponses } from '../seams/calls.js';
import { sshGoesBy } from '../seams/ssh-state.js';
import { editLeaves } from '../seams/telemetry.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import { generateKey } from '../ssh-keys/keys.js';
import type { Variation } from './variation.js';

const APPLY_MS = 100;

function requireEcdsa(key: Uint8Array): void {
  const text = Buffer.from(key).toString();
  if (!text.includes('AAAAE2VjZHNh')) throw invalid('only ECDSA keys are supported');
}

async function* oneChangeOf(
  requests: AsyncIterable<RotateHostParametersRequest>,
): AsyncGenerator<RotateHostParametersRequest> {
  let earlier: string | undefined;
  for await (const message of requests) {
    const { case: kind } = message.request;
    if (earlier && earlier !== 'generateKeys' && kind !== 'finalize') throw invalid('finalize was expected');
    earlier = kind;
    yield message;
  }
}

async function* documentedSequenceOf(
  requests: AsyncIterable<RotateAccountCredentialsRequest>,
): AsyncGenerator<RotateAccountCredentialsRequest> {
  let earlier: string | undefined;
  for await (const message of requests) {
    const { case: kind } = message.request;
    if (earlier && kind !== 'finalize' && !(earlier === 'credential' && kind === 'user'))
      throw invalid('finalize was expected');
    earlier = kind;
    yield message;
  }
}

export const CREDENTIAL_VARIATIONS: Variation[] = [
  {
    name: 'slow-ssh-apply',
    description: 'The SSH server goes on with the old credentials and host keys for a while after each change',
    journeys: [
      'credentialz-x19',
      'credentialz-x20',
      'credentialz-x21',
      'acctz-3.1',
      ...['1', '2', '3', '4', '5', 'x1', 'x2', 'x6', 'x7', 'x8', 'x9', 'x10', 'x11', 'x25', 'x27', 'x28'].map(
        (id) => `credentialz-${id}`,
      ),
      'credentialz-x24',
    ],
    apply(router) {
      const { credentials } = router;
      let applied = credentials.live;
      const applyLater = <Args extends unknown[]>(change: (...args: Args) => void, ...args: Args): void => {
        change(...args);
        const { live } = credentials;
        setTimeout(() => (applied = live), APPLY_MS);
      };
      wrap(credentials, 'stage', applyLater);
      wrap(credentials, 'end', applyLater);
      wrap(credentials, 'amend', applyLater);
      sshGoesBy(router, () => applied);
    },
  },
  {
    name: 'key-type-subset',
    description:
      'Users and CAs can have only ECDSA keys, RSA keys cannot be generated, and the host lists a second key first',
    journeys: [
      'credentialz-2',
      'credentialz-3',
      'credentialz-4',
      'credentialz-x5',
      'credentialz-x9',
      'credentialz-x10',
      'credentialz-x21',
    ],
    apply(router) {
      const { credentialz, credentials } = router;
      wrap(credentialz, 'changeAccounts', (change, request) => {
        const accounts = request.request.case === 'credential' ? request.request.value.credentials : [];
        for (const { authorizedKey } of accounts.flatMap(({ authorizedKeys }) => authorizedKeys))
          requireEcdsa(authorizedKey);
        return change(request);
      });
      wrap(credentialz.hostChanges, 'userCas', (change, request) => {
        for (const { publicKey } of request.sshCaPublicKeys) requireEcdsa(publicKey);
        return change(request);
      });
      const isRsa = (kind: KeyGen): boolean => KeyGen[kind].includes('RSA');
      wrap(credentialz, 'canGenerateKey', (ask, request) => ({
        canGenerate: ask(request).canGenerate && !isRsa(request.keyParams),
      }));
      wrap(credentialz.hostChanges, 'generatedKeys', (generate, request) =>
        request.keyParams.some(isRsa) ? Promise.reject(invalid('RSA keys cannot be generated')) : generate(request),
      );
      editTestbed(router, async () => {
        const second = await generateKey({ type: 'ecdsa-sha2-nistp256' });
        credentials.amend(({ host, accounts }) => ({
          accounts,
          host: { ...host, keys: { ...host.keys, value: [second, ...host.keys.value] } },
        }));
      });
    },
  },
  {
    name: 'one-host-change-a-stream',
    description: 'A host rotation takes a second request only to certify the keys that it has generated',
    journeys: ['credentialz-2', 'credentialz-5', 'credentialz-x5', 'credentialz-x27', 'credentialz-x28'],
    apply: ({ credentialz }) =>
      wrap(credentialz, 'rotateHostParameters', (rotate, requests) => rotate(oneChangeOf(requests))),
  },
  {
    name: 'strict-credential-requests',
    description:
      'An account stream takes a second request only for principals after keys, every method list needs PUBKEY, and a host request holds one artifact',
    journeys: ['credentialz-x11', 'credentialz-x25', 'credentialz-x28', 'credentialz-x29', 'credentialz-x24'],
    concedes: { 'credentialz.methods.pubkey-disabled': 'skip' },
    skips: ['credentialz-x29'],
    excludes: ['*'],
    apply({ credentialz }) {
      wrap(credentialz, 'rotateAccountCredentials', (rotate, requests) => rotate(documentedSequenceOf(requests)));
      wrap(credentialz.hostChanges, 'methods', (methods, request) => {
        if (!request.authenticationTypes.includes(AuthenticationType.PUBKEY))
          throw invalid('PUBKEY cannot be turned off');
        return methods(request);
      });
      wrap(credentialz.hostChanges, 'serverKeys', (serverKeys, host, request) => {
        if (request.authArtifacts.length > 1) throw invalid('one artifact was expected');
        return serverKeys(host, request);
      });
    },
  },
  {
    name: 'no-credential-telemetry',
    description: 'No leaf of the credentialz model is served',
    journeys: ['credentialz-4'],
    concedes: {
      'credentialz.telemetry.labels-served': 'warn',
      ...Object.fromEntries(
        ['account-version', 'created-on', 'access-accepts'].map((row) => [`credentialz.telemetry.${row}`, 'skip']),
      ),
    },
    excludes: ['*'],
    apply: editLeaves(/\/(user|ssh-server)\/state\/(counters\/.*|.*-(version|created-on))$/, () => undefined),
  },
  {
    name: 'public-key-encoding',
    description: 'GetPublicKeys returns raw wire bytes, and a generated key is only its base64 word',
    journeys: ['credentialz-3', 'credentialz-x9', 'credentialz-x10'],
    apply(router) {
      const wordOf = (line: Uint8Array): string => Buffer.from(line).toString().split(' ')[1] ?? '';
      editResponses(router, Credentialz.method.getPublicKeys, ({ publicKeys }) => {
        for (const key of publicKeys) key.publicKey = Buffer.from(wordOf(key.publicKey), 'base64');
      });
      editResponses(router, Credentialz.method.rotateHostParameters, ({ response }) => {
        for (const key of response.case === 'generateKeys' ? response.value.publicKeys : [])
          key.publicKey = Buffer.from(wordOf(key.publicKey));
      });
    },
  },
];
