import { toJsonString } from '@bufbuild/protobuf';
import { RotateAccountCredentialsRequestSchema } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Authentication } from '../aaa/session.js';
import { invalid } from '../basics/status-error.js';
import type { CredentialKind } from '../credentialz/account-changes.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

type List = 'keys' | 'principals';

/** Changes what a new list becomes, given the one that it replaces. */
function editList(
  list: List,
  edit: (next: readonly unknown[], old: readonly unknown[]) => readonly unknown[],
): Modification {
  return ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'changed', (changed, credentials, change) => {
      const result = changed(credentials, change);
      if (change.kind !== list) return result;
      return {
        ...result,
        [list]: { ...change.credential, value: edit(result[list]?.value ?? [], credentials[list]?.value ?? []) },
      };
    });
}

const appended = (list: List): Modification =>
  editList(list, (next, old) => (next.length > 0 ? [...old, ...next] : []));
const neverCleared = (list: List): Modification => editList(list, (next, old) => (next.length > 0 ? next : old));

/** The first credential of this kind that an account gets is its last. */
function neverReplaced(kind: CredentialKind): Modification {
  return ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'changed', (changed, credentials, change) =>
      change.kind === kind && credentials[kind] ? credentials : changed(credentials, change),
    );
}

const refused = (user: Authentication): Authentication => ({ ...user, refusal: 'refused' });
const admitted = (user: Authentication): Authentication => ({ ...user, refusal: undefined });

export const CREDENTIALZ_ACCOUNT_FAULTS = [
  fault('credentialz.password.ssh-login', 'No password works over SSH', ({ ssh }) =>
    wrap(ssh.login, 'checkPassword', (check, ...login) => refused(check(...login))),
  ),
  fault(
    'credentialz.password.ssh-login:rejected',
    'Every password is rejected, and quoted in the error',
    ({ credentialz }) =>
      wrap(credentialz.accountChanges, 'parse', (parse, request) => {
        if (request.request.case !== 'password') return parse(request);
        throw invalid(`cannot apply ${toJsonString(RotateAccountCredentialsRequestSchema, request)}`);
      }),
  ),
  fault('credentialz.password.ssh-login:ignored', 'A password is answered with OK, and dropped', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'changed', (changed, credentials, change) =>
      change.kind === 'password' ? credentials : changed(credentials, change),
    ),
  ),
  fault('credentialz.password.console-login', 'No password works on the console', ({ console }) =>
    wrap(console, 'checkPassword', (check, ...login) => refused(check(...login))),
  ),
  fault('credentialz.password.wrong-refused', 'Any password works over SSH', ({ ssh, accounts }) =>
    wrap(ssh.login, 'checkPassword', (check, username, password) =>
      (accounts.exists(username) ? admitted : refused)(check(username, password)),
    ),
  ),
  fault(
    'credentialz.password.wrong-refused:console',
    'An unknown name is let in on the console',
    ({ console, accounts }) =>
      wrap(console, 'checkPassword', (check, username, password) =>
        accounts.exists(username) ? check(username, password) : admitted(check(username, password)),
      ),
  ),
  fault('credentialz.password.replace', 'A password that has worked once goes on working', ({ ssh }) => {
    const cache = new Map<string, Authentication>();
    wrap(ssh.login, 'checkPassword', (check, username, password) => {
      const user = cache.get(`${username} ${password}`) ?? check(username, password);
      if (user.refusal === undefined) cache.set(`${username} ${password}`, user);
      return user;
    });
  }),
  fault('credentialz.password.replace:ignored', 'A second password is ignored', neverReplaced('password')),
  fault('credentialz.password.hashed', 'A hash is taken for the password itself', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parse', (parse, request) => {
      for (const { password } of request.request.case === 'password' ? request.request.value.accounts : []) {
        if (password?.value.case === 'cryptoHash')
          password.value = { case: 'plaintext', value: password.value.value.hashValue };
      }
      return parse(request);
    }),
  ),

  fault('credentialz.keys.login', 'No key works', ({ ssh }) => wrap(ssh.login.keys, 'keysOf', () => [])),
  fault(
    'credentialz.keys.login:first-only',
    'Only the first key of a list works',
    editList('keys', (next) => next.slice(0, 1)),
  ),
  fault('credentialz.keys.login:whole-line', 'A key is taken only as a whole line', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parseKeys', (parse, keys) => {
      if (keys.every(({ authorizedKey }) => Buffer.from(authorizedKey).includes(' '))) return parse(keys);
      throw invalid('a key has no type');
    }),
  ),
  fault('credentialz.keys.login:rejected', 'Every key list is rejected', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parseKeys', () => {
      throw invalid('keys are not supported');
    }),
  ),
  fault('credentialz.keys.unlisted-refused', 'Any key works', ({ ssh }) =>
    wrap(ssh.login.keys, 'checkKey', () => ({})),
  ),
  fault('credentialz.keys.replace', 'A new key list is added to the old one', appended('keys')),
  fault('credentialz.keys.replace:ignored', 'A second key list is ignored', neverReplaced('keys')),
  fault('credentialz.keys.clear', 'An empty key list is ignored', neverCleared('keys')),
  fault('credentialz.principals.replace', 'A new principal list is added to the old one', appended('principals')),
  fault('credentialz.principals.replace:any', 'Any principal is admitted', ({ ssh }) =>
    wrap(ssh.login.keys, 'principalsFor', (_listed, _account, { principals }) =>
      principals.map((name) => ({ name, options: [] })),
    ),
  ),
  fault('credentialz.principals.clear', 'An empty principal list is ignored', neverCleared('principals')),

  fault('credentialz.options.unknown-rejected', 'Options given by name are dropped', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parseKeys', (parse, keys) =>
      parse(keys.map((key) => ({ ...key, options: key.options.filter((option) => option.key.case === 'id') }))),
    ),
  ),
];
