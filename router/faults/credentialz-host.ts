import { KeyGen, type ServerKeysRequest } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Router } from '../assembly/router.js';
import { invalid } from '../basics/status-error.js';
import { publicKeyMessage } from '../credentialz/key-material.js';
import { sshGoesBy } from '../seams/ssh-state.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { grantsOf, identityOf } from '../ssh/hiba.js';
import { versioned } from '../system/versioned.js';
import { fault } from './fault.js';

function rejectsServerKeys(objection: (request: ServerKeysRequest, router: Router) => string | false): Modification {
  return (router) =>
    wrap(router.credentialz.hostChanges, 'serverKeys', (serverKeys, host, request) => {
      const reason = objection(request, router);
      if (reason) throw invalid(reason);
      return serverKeys(host, request);
    });
}

export const CREDENTIALZ_HOST_FAULTS = [
  fault('credentialz.ca.login', 'No CA is trusted', ({ ssh }) => wrap(ssh.login.keys, 'trusts', () => false)),
  fault('credentialz.ca.replace', 'New CAs are added to the old ones', ({ credentialz, credentials }) =>
    wrap(credentialz.hostChanges, 'userCas', (userCas, request) => ({
      userCas: versioned(
        [...(credentials.live.host.userCas?.value ?? []), ...(userCas(request).userCas?.value ?? [])],
        request,
      ),
    })),
  ),
  fault('credentialz.ca.replace:any', 'Any CA is trusted', ({ ssh }) => wrap(ssh.login.keys, 'trusts', () => true)),
  fault('credentialz.ca.replace:first-only', 'Only the first CA of a set is trusted', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'userCas', (userCas, request) =>
      userCas({ ...request, sshCaPublicKeys: request.sshCaPublicKeys.slice(0, 1) }),
    ),
  ),

  fault('credentialz.methods.password-disabled', 'The allowed methods are ignored', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'methods', () => ({})),
  ),
  fault(
    'credentialz.methods.password-disabled:keyboard-interactive',
    'keyboard-interactive cannot be turned off',
    ({ ssh }) => wrap(ssh.login, 'methods', (methods) => [...new Set([...methods(), 'keyboard-interactive' as const])]),
  ),
  fault('credentialz.methods.console-unaffected', 'The console obeys the allowed SSH methods', ({ console, ssh }) =>
    wrap(console, 'checkPassword', (check, ...login) => ({
      ...check(...login),
      ...(!ssh.login.methods().includes('password') && { refusal: 'not allowed' }),
    })),
  ),

  fault(
    'credentialz.host.get-public-keys',
    'GetPublicKeys always returns the factory key',
    ({ credentialz, factory }) =>
      wrap(credentialz, 'getPublicKeys', () => ({ publicKeys: [publicKeyMessage(factory.hostKey)] })),
  ),
  fault('credentialz.host.get-public-keys:none', 'GetPublicKeys returns no key', ({ credentialz }) =>
    wrap(credentialz, 'getPublicKeys', () => ({})),
  ),
  fault('credentialz.host.imported-key', 'No key but that of the factory is ever presented', ({ ssh, factory }) =>
    wrap(ssh, 'hostKeys', () => [factory.hostKey]),
  ),
  fault(
    'credentialz.host.imported-key:rejected',
    'Every private key is rejected, and quoted in the error',
    rejectsServerKeys(
      ({ authArtifacts: [artifact] }) => `cannot read ${Buffer.from(artifact?.privateKey ?? []).toString()}`,
    ),
  ),
  fault('credentialz.host.certificate', 'A host certificate is never presented', (router) =>
    sshGoesBy(router, () => {
      const { live } = router.credentials;
      return { ...live, host: { ...live.host, certificates: undefined } };
    }),
  ),
  fault(
    'credentialz.host.certificate:needs-key',
    'A certificate is rejected without its private key',
    rejectsServerKeys(
      ({ authArtifacts }) =>
        authArtifacts.some(({ privateKey }) => privateKey.length === 0) && 'private_key is missing',
    ),
  ),

  fault('credentialz.generate.capability', 'CanGenerateKey fails for RSA 2048', ({ credentialz }) =>
    wrap(credentialz, 'canGenerateKey', (canGenerate, request) => {
      if (request.keyParams === KeyGen.SSH_KEY_TYPE_RSA_2048) throw invalid('too weak');
      return canGenerate(request);
    }),
  ),
  fault(
    'credentialz.generate.keys',
    'A generated key is never presented',
    ({ credentialz, credentials, ssh, factory }) => {
      const generated = new Set<unknown>();
      wrap(credentialz.hostChanges, 'generatedKeys', async (generate, request) => {
        const change = await generate(request);
        generated.add(change.keys);
        return change;
      });
      wrap(ssh, 'hostKeys', (keys) => (generated.has(credentials.live.host.keys) ? [factory.hostKey] : keys()));
    },
  ),
  fault(
    'credentialz.generate.keys:old',
    'generate_keys returns the key that the host had already',
    ({ credentialz, factory }) =>
      wrap(credentialz.hostChanges, 'generatedKeys', (_generate, request) =>
        Promise.resolve({ keys: versioned([factory.hostKey], request) }),
      ),
  ),
  fault(
    'credentialz.generate.certificate',
    'A certificate is rejected on the stream that generated its key',
    rejectsServerKeys(
      (_request, { credentials }) => credentials.provisional !== undefined && 'finalize the new key first',
    ),
  ),

  fault('credentialz.hiba.tool-accepted', 'The HIBA tool is rejected', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'principalTool', (tool, state, request) => {
      if (tool(state, request).usesHiba) throw invalid('HIBA is not supported');
      return {};
    }),
  ),
  fault(
    'credentialz.hiba.grant-accepted:ignored',
    'The HIBA tool is answered with OK, and never used',
    ({ credentialz }) => wrap(credentialz.hostChanges, 'principalTool', () => ({})),
  ),
  fault('credentialz.hiba.grant-accepted', 'No grant matches', ({ ssh }) =>
    wrap(ssh.login.keys, 'matchingGrants', () => []),
  ),
  fault(
    'credentialz.hiba.no-identity-refused',
    'Every grant matches a host without an identity',
    ({
      ssh: {
        login: { keys },
      },
    }) =>
      wrap(keys, 'matchingGrants', (matching, account, certificate) =>
        keys.hibaIdentity() ? matching(account, certificate) : grantsOf(certificate),
      ),
  ),
  fault('credentialz.hiba.mismatch-refused', 'Every grant matches', ({ ssh }) =>
    wrap(ssh.login.keys, 'matchingGrants', (_matching, _account, certificate) => grantsOf(certificate)),
  ),
  fault(
    'credentialz.hiba.mismatch-refused:no-grant',
    "A certificate without a grant is admitted by the account's name",
    ({ ssh, credentials }) =>
      wrap(ssh.login.keys, 'principalsFor', (principals, name, certificate) =>
        grantsOf(certificate).length > 0 || !credentials.live.host.usesHiba
          ? principals(name, certificate)
          : [{ name, options: [] }],
      ),
  ),
  fault(
    'credentialz.hiba.last-certificate',
    'The identity is taken from the first host certificate',
    ({ ssh, credentials }) =>
      wrap(ssh.login.keys, 'hibaIdentity', () => identityOf(credentials.live.host.certificates?.value[0])),
  ),
  fault('credentialz.hiba.disable', 'HIBA cannot be turned off', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'principalTool', (tool, state, request) => ({
      usesHiba: state.host.usesHiba || tool(state, request).usesHiba,
    })),
  ),
];
