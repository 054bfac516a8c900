// Routers that let in a password, key or certificate which is only almost right, or turn away one that is right.
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { ADMIN_USERNAME } from '../aaa/accounts.js';
import type { Authentication } from '../aaa/session.js';
import type { Router } from '../assembly/router.js';
import { invalid } from '../basics/status-error.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { USER_CERTIFICATE, type Certificate } from '../ssh-keys/certificate.js';
import { fault } from './fault.js';

const admitted = (user: Authentication): Authentication => ({ ...user, refusal: undefined });
const namesOf = ({ credentials }: Router): string[] => [...credentials.live.accounts.keys()];

/** Every password is changed on its way in, when it is set and when it is typed. */
function normalizesPasswords(whenSet: (password: string) => string, whenTyped = whenSet): Modification {
  return ({ credentialz, accounts }) => {
    wrap(credentialz.accountChanges, 'parse', (parse, request) => {
      for (const { password } of request.request.case === 'password' ? request.request.value.accounts : [])
        if (password?.value.case === 'plaintext') password.value.value = whenSet(password.value.value);
      return parse(request);
    });
    wrap(accounts, 'checkPassword', (check, username, password) => check(username, whenTyped(password)));
  };
}

function takesCertificateFor(edit: Partial<Certificate>): Modification {
  return ({ ssh }) =>
    wrap(ssh.login.keys, 'flawOf', (flawOf, certificate, address) => flawOf({ ...certificate, ...edit }, address));
}

function admitsPrincipals(extra: (listed: string, offered: string, account: string) => boolean): Modification {
  return ({ ssh }) =>
    wrap(ssh.login.keys, 'principalsFor', (principalsFor, account, certificate) =>
      principalsFor(account, certificate).flatMap((listed) => [
        listed,
        ...certificate.principals
          .filter((name) => extra(listed.name, name, account))
          .map((name) => ({ ...listed, name })),
      ]),
    );
}

export const CREDENTIALZ_LOGIN_FAULTS = [
  fault(
    'credentialz.password.wrong-refused:other-account',
    "Any account's password opens every account over SSH",
    (router) =>
      wrap(router.ssh.login, 'checkPassword', (check, username, password) => {
        const user = check(username, password);
        const isAnyones = namesOf(router).some((name) => check(name, password).refusal === undefined);
        return isAnyones && router.accounts.exists(username) ? admitted(user) : user;
      }),
  ),
  fault('credentialz.password.wrong-refused:empty', 'An empty answer passes keyboard-interactive', ({ ssh }) => {
    const silent = new WeakSet<object>();
    wrap(ssh.login, 'askPassword', async (ask, context) => {
      const password = await ask(context);
      if (password === '') silent.add(context);
      return password;
    });
    wrap(ssh.login, 'decide', async (decide, context, address) => {
      const user = await decide(context, address);
      return user && silent.has(context) ? admitted(user) : user;
    });
  }),
  fault(
    'credentialz.password.wrong-refused:truncated',
    'Only the first 72 characters of a password count',
    normalizesPasswords((password) => password.slice(0, 72)),
  ),
  fault(
    'credentialz.password.wrong-refused:hash',
    'The stored hash works as the password',
    ({ accounts, credentials }) =>
      wrap(accounts, 'checkPassword', (check, username, password) =>
        credentials.live.accounts.get(username)?.password?.value === password
          ? admitted(check(username, password))
          : check(username, password),
      ),
  ),
  fault(
    'credentialz.password.ssh-login:backslash',
    'A backslash is lost when a password is stored',
    normalizesPasswords(
      (password) => password.replaceAll('\\', ''),
      (password) => password,
    ),
  ),
  fault(
    'credentialz.password.plan-characters',
    'A password with a quote is rejected',
    normalizesPasswords(
      (password) => {
        if (password.includes('"')) throw invalid('a password cannot hold a quote');
        return password;
      },
      (password) => password,
    ),
  ),
  fault('credentialz.password.each-method', 'keyboard-interactive asks for the password, and takes none', ({ ssh }) =>
    wrap(ssh.login, 'askPassword', async (ask, context) => `not ${await ask(context)}`),
  ),
  fault(
    'credentialz.password.replace:console',
    'A password that has worked on the console goes on working there',
    ({ console }) => {
      const known = new Map<string, Authentication>();
      wrap(console, 'checkPassword', (check, username, password) => {
        const user = known.get(`${username} ${password}`) ?? check(username, password);
        if (user.refusal === undefined) known.set(`${username} ${password}`, user);
        return user;
      });
    },
  ),

  fault(
    'credentialz.keys.unlisted-refused:other-account',
    "Any account's key opens every account",
    (router) => wrap(router.ssh.login.keys, 'keysOf', (keysOf) => namesOf(router).flatMap((name) => keysOf(name))),
    ['credentialz.options.cert-authority'],
  ),
  fault('credentialz.keys.unlisted-refused:admin', "Any account's key opens the account admin", (router) =>
    wrap(router.ssh.login.keys, 'keysOf', (keysOf, username) =>
      username === ADMIN_USERNAME ? namesOf(router).flatMap((name) => keysOf(name)) : keysOf(username),
    ),
  ),
  fault(
    'credentialz.keys.unlisted-refused:signature',
    'The signature that goes with a plain key is not checked',
    ({ ssh }) =>
      wrap(ssh.login, 'decide', async (decide, context, address) => {
        const user = await decide(context, address);
        return user?.type === AuthnType.SSHKEY && user.refusal === 'the signature is wrong' ? admitted(user) : user;
      }),
  ),
  fault('credentialz.keys.accepted-kinds', 'An ECDSA P-521 key is accepted, and never logs in', ({ ssh }) =>
    wrap(ssh.login.keys, 'keysOf', (keysOf, username) =>
      keysOf(username).filter(({ blob }) => !blob.includes('nistp521')),
    ),
  ),

  fault('credentialz.ca.login:first-principal', 'Only the first principal of a certificate counts', ({ ssh }) =>
    wrap(ssh.login.keys, 'principalsFor', (principalsFor, account, certificate) =>
      principalsFor(account, certificate).filter(({ name }) => name === certificate.principals[0]),
    ),
  ),
  fault('credentialz.ca.replace:two-only', 'Only the first two CAs of a set are trusted', ({ credentialz }) =>
    wrap(credentialz.hostChanges, 'userCas', (userCas, request) =>
      userCas({ ...request, sshCaPublicKeys: request.sshCaPublicKeys.slice(0, 2) }),
    ),
  ),
  fault('credentialz.ca.validity', 'A certificate never expires', takesCertificateFor({ validBefore: 2n ** 64n })),
  fault(
    'credentialz.ca.validity:type',
    'A host certificate passes for that of a user',
    takesCertificateFor({ type: USER_CERTIFICATE }),
  ),
  fault(
    'credentialz.principals.replace:prefix',
    'A principal only has to start like a listed one',
    admitsPrincipals((listed, offered) => offered.startsWith(listed)),
  ),
  fault(
    'credentialz.principals.only-listed',
    "The account's name is a principal beside those listed",
    admitsPrincipals((_listed, offered, account) => offered === account),
  ),
];
