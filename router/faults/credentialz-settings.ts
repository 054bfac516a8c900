// Faults that show only with some methods, kinds of key or grants, or with a second reboot.
import { AuthenticationType, Credentialz, KeyGen, KeyType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { editResponses } from '../seams/calls.js';
import { sshGoesBy } from '../seams/ssh-state.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { versioned } from '../system/versioned.js';
import { fault } from './fault.js';

function editKinds(edit: (kinds: KeyGen[]) => KeyGen[]): Modification {
  return ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'generatedKeys', (generate, request) =>
      generate({ ...request, keyParams: edit(request.keyParams) }),
    );
}

function editMethods(edit: (types: AuthenticationType[]) => AuthenticationType[]): Modification {
  return ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'methods', (methods, request) =>
      methods({ ...request, authenticationTypes: edit(request.authenticationTypes) }),
    );
}

export const CREDENTIALZ_SETTINGS_FAULTS = [
  fault(
    'credentialz.rotate.live-before-finalize:methods',
    'A list of methods takes effect only at finalize',
    (router) =>
      sshGoesBy(router, () => {
        const { live, committed } = router.credentials;
        return { ...live, host: { ...live.host, methods: committed.host.methods } };
      }),
  ),
  fault(
    'credentialz.methods.pubkey-disabled',
    'PUBKEY cannot be turned off',
    editMethods((types) => [...types, AuthenticationType.PUBKEY]),
  ),
  fault(
    'credentialz.methods.as-listed',
    'PASSWORD allows keyboard-interactive too',
    editMethods((types) =>
      types.includes(AuthenticationType.PASSWORD) ? [...types, AuthenticationType.KBDINTERACTIVE] : types,
    ),
  ),

  fault('credentialz.host.get-public-keys:two', 'GetPublicKeys lists two keys at most', ({ credentialz }) =>
    wrap(credentialz, 'getPublicKeys', (list) => ({ publicKeys: list().publicKeys?.slice(0, 2) })),
  ),
  fault('credentialz.host.key-type', 'GetPublicKeys calls every key Ed25519', (router) =>
    editResponses(router, Credentialz.method.getPublicKeys, ({ publicKeys }) => {
      for (const key of publicKeys) key.keyType = KeyType.ED25519;
    }),
  ),
  fault('credentialz.host.imported-key:two', 'Only two artifacts of a request are installed', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'serverKeys', (serverKeys, host, request) =>
      serverKeys(host, { ...request, authArtifacts: request.authArtifacts.slice(0, 2) }),
    ),
  ),

  fault(
    'credentialz.generate.keys:curve',
    'A request for P-521 gets a key on P-384',
    editKinds((kinds) =>
      kinds.map((kind) => (kind === KeyGen.SSH_KEY_TYPE_ECDSA_P_521 ? KeyGen.SSH_KEY_TYPE_ECDSA_P_384 : kind)),
    ),
  ),
  fault(
    'credentialz.generate.keys:first-only',
    'Only the first kind of a request is generated',
    editKinds((kinds) => kinds.slice(0, 1)),
  ),
  fault(
    'credentialz.generate.replaces',
    'Generated keys leave those of other algorithms in place',
    ({ credentialz, credentials }) => {
      wrap(credentialz, 'changeHost', async (change, request) => {
        const earlier = credentials.live.host.keys.value;
        const response = await change(request);
        const { live } = credentials;
        const { keys } = live.host;
        const others = earlier.filter(({ type }) => !keys.value.some((key) => key.type === type));
        credentials.stage({ ...live, host: { ...live.host, keys: versioned([...keys.value, ...others], keys) } });
        return response;
      });
    },
  ),

  fault('credentialz.hiba.grant-accepted:first-only', "Only a certificate's first grant is read", ({ ssh }) =>
    wrap(ssh.login.keys, 'matchingGrants', (matching, account, certificate) => {
      const extensions = new Map([...certificate.extensions].map(([name, value]) => [name, value.replace(/,.*/, '')]));
      return matching(account, { ...certificate, extensions });
    }),
  ),
  fault(
    'credentialz.hiba.mismatch-refused:prefix',
    "A role that is the start of the account's name matches",
    ({ ssh }) =>
      wrap(ssh.login.keys, 'matchingGrants', (matching, account, certificate) => [
        ...matching(account, certificate),
        ...matching(account.slice(0, -1), certificate),
      ]),
  ),

  fault('credentialz.hiba.mismatch-refused:options', 'The options of a grant are ignored', ({ ssh }) =>
    wrap(ssh.login.keys, 'matchingGrants', (matching, account, certificate) =>
      matching(account, certificate).map((grant) => ({
        ...grant,
        pairs: grant.pairs.filter(([key]) => key !== 'options'),
      })),
    ),
  ),

  fault('credentialz.telemetry.counters-apart', 'A refused SSH login counts as accepted too', ({ ssh }) =>
    wrap(ssh.counters, 'count', (count, isAdmitted) => {
      if (!isAdmitted) count(true);
      count(isAdmitted);
    }),
  ),

  fault(
    'credentialz.persist.generated-metadata',
    'A reboot loses the version of generated keys',
    ({ credentialz, credentials, chassis }) => {
      const generated = new WeakSet<object>();
      wrap(credentialz.hostChanges, 'generatedKeys', async (generate, request) => {
        const change = await generate(request);
        if (change.keys) generated.add(change.keys);
        return change;
      });
      chassis.on('up', () =>
        credentials.amend(({ accounts, host }) => ({
          accounts,
          host: generated.has(host.keys) ? { ...host, keys: { ...host.keys, version: '' } } : host,
        })),
      );
    },
  ),
  fault('credentialz.persist.credentials:tool', 'A reboot turns HIBA off', ({ credentials, chassis }) =>
    chassis.on('up', () => credentials.amend((state) => ({ ...state, host: { ...state.host, usesHiba: false } }))),
  ),
  fault(
    'credentialz.persist.unfinalized-gone',
    'A reboot commits the rotation that is open',
    ({ credentials, chassis }) => chassis.prependListener('down', () => (credentials.committed = credentials.live)),
  ),
];
