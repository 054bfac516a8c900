import { status } from '@grpc/grpc-js';
import { invalid, StatusError } from '../../basics/status-error.js';
import { CREDENTIALZ_ROTATION_FAULTS } from '../../faults/credentialz-rotation.js';
import { wrap, type Modification } from '../../seams/wrap.js';
import { versioned } from '../../system/versioned.js';
import { borrowed } from './borrowed.js';

export const credentialzGaps: Modification = (router) => {
  const { accountChanges, hostChanges } = router.credentialz;
  // Keys are stored unread and served only to root, which the router does not have.
  wrap(accountChanges, 'parseKeys', () => []);
  wrap(accountChanges, 'changed', (changed, credentials, change) =>
    changed(
      credentials,
      change.kind === 'principals' ? { ...change, credential: versioned([], change.credential) } : change,
    ),
  );
  // A key is base64-encoded once more, so only its bare bytes would work.
  wrap(hostChanges, 'userCas', (_usual, request) => ({
    userCas: versioned(
      request.sshCaPublicKeys.map(({ publicKey }) => Buffer.from(publicKey)),
      request,
    ),
  }));

  wrap(accountChanges, 'apply', (apply, state, whole) => {
    const { request } = whole;
    if (request.case !== 'password') return apply(state, whole);
    if (request.value.accounts.some(({ password }) => password?.value.case === 'cryptoHash'))
      throw invalid('a password has to be plain text');
    const accounts = request.value.accounts.filter(({ account }) => router.accounts.exists(account));
    if (accounts.length === 0) return state;
    return apply(state, { ...whole, request: { ...request, value: { ...request.value, accounts } } });
  });
  wrap(hostChanges, 'changeFor', (changeFor, state, whole) => {
    const { case: kind } = whole.request;
    if (kind === 'sshCaPublicKey' || kind === 'glome') return changeFor(state, whole);
    throw new StatusError(status.UNIMPLEMENTED, 'the request is not implemented');
  });

  for (const name of ['credentialz.version.reuse-rejected', 'credentialz.rotate.settings-rollback:version'])
    borrowed(CREDENTIALZ_ROTATION_FAULTS, name)(router);
};
