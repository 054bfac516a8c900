// A witness that sees nothing would pass any run.
import { expect, test } from 'vitest';
import { AuthenticationType } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { generateKey } from '../../../router/ssh-keys/keys.js';
import { PATIENCE } from '../workspace.js';
import { untruths } from './claims.js';
import { descriptionOf, installAuthz } from './operated-router.js';
import { watchedRouter } from './watched-router.js';

test('bystanders notice who is turned away and who is let in, and the dump shows why', async () => {
  const watched = await watchedRouter();
  const { router } = watched;
  installAuthz(router, JSON.stringify({ name: 'open', allow_rules: [{ name: 'all' }] }));
  router.pathz.emit('activated');
  router.credentials.amend((state) => ({
    ...state,
    host: { ...state.host, userCas: undefined, methods: [AuthenticationType.PUBKEY] },
  }));
  router.datastore.change((edit) => edit.update(descriptionOf('eth1'), 'new'));

  expect((await watched.changes()).filter((name) => !name.endsWith('in force')).sort()).toEqual([
    '/interfaces/interface[name=eth1]/config/description',
    'SSH methods, saved',
    'SSH userCas, saved',
    'authz policy, saved',
  ]);
  await expect
    .poll(() => [...watched.bystanders.complaints], PATIENCE)
    .toContain("the collector's subscription 1 ended with UNAVAILABLE");
  expect(await watched.stop()).toEqual(
    expect.arrayContaining([
      'a user whom authz denies: OK in place of PERMISSION_DENIED',
      'SSH by password: refused in place of admitted',
      'SSH by certificate: refused in place of admitted',
    ]),
  );
});

test('the SSH user does not take another host key', async () => {
  const watched = await watchedRouter();
  const value = [await generateKey({ type: 'ssh-ed25519' })];
  watched.router.credentials.amend((state) => ({
    ...state,
    host: { ...state.host, keys: { ...state.host.keys, value } },
  }));
  expect(await watched.stop()).toContainEqual(expect.stringMatching(/^SSH by key: Host denied/));
});

test('a report has to name each thing that differs, and no other', () => {
  const role = (name: string) => `/users/user[username=${name}]/config/role`;
  const before = { [role('alice')]: 'operator' };
  const after = { [role('alice')]: 'admin', [role('gnsi01')]: 'admin' };
  expect(untruths(['account alice, role', 'account gnsi01'], before, after)).toEqual([]);
  expect(untruths(['account alice', 'account gnsi02'], before, after)).toEqual([
    `the report does not name ${role('alice')}: operator → admin`,
    `the report does not name ${role('gnsi01')}: absent → admin`,
    'the report names what does not differ: account alice',
    'the report names what does not differ: account gnsi02',
  ]);
});
