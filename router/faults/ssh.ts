import { Subtree } from '../datastore/subtree.js';
import { acceptAnyValue, editReadings, overlook } from '../seams/data.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { ALGORITHMS, type AlgorithmKind } from '../ssh-endpoints/model.js';
import { fault } from './fault.js';

function editOffer(wanted: AlgorithmKind, edit: (configured: string[]) => string[]): Modification {
  return ({ endpoints }) =>
    wrap(endpoints, 'algorithmsOf', (algorithmsOf, endpoint, kind) =>
      kind === wanted ? edit(algorithmsOf(endpoint, kind)) : algorithmsOf(endpoint, kind),
    );
}

function ignoring(kind: AlgorithmKind): Modification {
  return editOffer(kind, (configured) => [...new Set([...configured, ...ALGORITHMS[kind]])]);
}

function answeringInCleartext(encoding: string): Modification {
  return ({ ietf }) =>
    wrap(ietf.generation, 'answer', (answer, input) =>
      answer(new Subtree(input.leaves.filter(({ path }) => path[1]?.name !== encoding))),
    );
}

export const SSH_FAULTS = [
  fault(
    'ssh.params.round-trip',
    'MAC algorithms read back sorted',
    editReadings(/\/mac-alg$/, (value) => [value].flat().toSorted()),
  ),
  fault('ssh.params.insert', 'The attribute insert is ignored', ({ ietf }) =>
    wrap(ietf.netconf.operations.editor, 'positionOf', () => undefined),
  ),
  fault('ssh.params.invalid-name', 'Any cipher name is stored', (router) => {
    acceptAnyValue(/\/encryption-alg$/)(router);
    editOffer('encryption', (names) => names.filter((name) => ALGORITHMS.encryption.includes(name)))(router);
  }),
  fault('ssh.kexinit.key-exchange', 'Every key exchange stays on offer', ignoring('key-exchange')),
  fault(
    'ssh.kexinit.encryption',
    'Only the first configured cipher is offered',
    editOffer('encryption', (names) => (names.length === 2 ? names.slice(0, 1) : names)),
  ),
  fault('ssh.kexinit.mac', 'Every MAC stays on offer', ignoring('mac')),
  fault('ssh.kexinit.host-key', 'Every host key algorithm stays on offer', ignoring('host-key')),
  fault(
    'ssh.kexinit.order',
    'Ciphers are offered in alphabetical order',
    editOffer('encryption', (names) => names.toSorted()),
  ),
  fault('ssh.negotiation.no-common', 'An excluded cipher is still negotiated', ignoring('encryption'), [
    'ssh.kexinit.encryption',
  ]),
  fault(
    'ssh.discovery.covers-offer',
    'Only one supported cipher is published',
    editReadings(/\/encryption-algorithms\//, () => ['aes256-ctr']),
  ),
  fault('ssh.keygen.pair', 'Every generated key is labelled as PKCS#8', ({ ietf }) =>
    wrap(ietf.generation, 'answer', async (answer, input) =>
      (await answer(input)).map((node) =>
        node.name === 'private-key-format' ? { ...node, content: 'id:one-asymmetric-key-format' } : node,
      ),
    ),
  ),
  fault('ssh.keygen.size', 'An RSA key has 1024 bits unless a size is given', ({ ietf }) =>
    wrap(ietf.generation, 'newKey', (newKey, algorithm, bits) =>
      newKey(algorithm, bits ?? (algorithm === 'ssh-rsa' ? 1024 : undefined)),
    ),
  ),
  fault('ssh.keygen.bad-size', 'The size of an ECDSA key is ignored', ({ ietf }) =>
    wrap(ietf.generation, 'newKey', (newKey, algorithm, bits) =>
      newKey(algorithm, algorithm.startsWith('ecdsa') ? undefined : bits),
    ),
  ),
  fault(
    'ssh.keygen.mandatory-input',
    'Without an encoding the key comes in cleartext',
    overlook(/private-key-encoding needs/),
  ),
  fault('ssh.keygen.hidden', 'A hidden key comes in cleartext', answeringInCleartext('hidden')),
  fault('ssh.keygen.encrypted', 'An encrypted key comes in cleartext', answeringInCleartext('encrypted')),
];
