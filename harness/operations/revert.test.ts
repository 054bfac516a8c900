import { status } from '@grpc/grpc-js';
import { expect, test, vi } from 'vitest';
import { descriptionPath, preserveLeaf } from '../../tests/common/interfaces.js';
import { contextOf, handleOn, routerFixture, unusedPort } from '../../tests/support/device.js';
import type { SetOperation } from '../clients/gnmi/client.js';
import { keysOf } from '../clients/gnmi/values.js';
import { RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import { testText } from '../dut/test-names.js';
import { AUTHENTICATION_METHOD, OPENCONFIG_ADMIN } from '../platforms/recipes.js';
import type { ConfigStep } from '../platforms/schema.js';
import { Changes, type Planned } from '../safety/changes.js';
import { Journal } from '../safety/journal.js';
import { Ledger } from '../safety/ledger.js';
import { Accounts } from './accounts.js';

const BANNER = '/system/config/motd-banner';
const ETH0 = '/interfaces/interface[name=eth0]';

const update = (path: string, value: unknown): ConfigStep => ({ do: 'gnmi-update', path, json: JSON.stringify(value) });
const deletion = (path: string): ConfigStep => ({ do: 'gnmi-delete', path });
const write = (dut: Dut, path: string, value: unknown) =>
  dut.gnmi.set({ kind: 'update', path, json: JSON.stringify(value) });
const planned = (create: ConfigStep[], remove: ConfigStep[], more?: Partial<Planned>): Planned => ({
  kind: 'own',
  description: 'a test setting',
  source: 'a recipe',
  create,
  remove,
  ...more,
});
const users = async (dut: Dut) => keysOf(await dut.gnmi.get('/system/aaa/authentication/users/user'), 'username');

async function bench() {
  const { entry } = await routerFixture();
  const dut = handleOn({ ...entry, profile: { ...entry.profile, deadlines: { settle: 0.3 } } });
  const journal = new Journal();
  const changes = new Changes(journal);
  return { entry, dut, journal, changes, accounts: new Accounts(dut, changes) };
}

/** Gives `handle` each Set of this kind, with the function that really sends it. */
function intercept(dut: Dut, kind: SetOperation['kind'], handle: (send: () => Promise<void>) => Promise<void>) {
  const set = dut.gnmi.set.bind(dut.gnmi);
  return vi
    .spyOn(dut.gnmi, 'set')
    .mockImplementation((operation) => (operation.kind === kind ? handle(() => set(operation)) : set(operation)));
}

const refusal = (code: status, text: string) => new RpcError('/gnmi.gNMI/Set', code, text);

test.for([
  {
    what: 'a leaf-list, in its order',
    path: AUTHENTICATION_METHOD,
    earlier: ['openconfig-aaa-types:LOCAL', 'openconfig-aaa-types:RADIUS_ALL'],
    create: update(AUTHENTICATION_METHOD, ['openconfig-aaa-types:TACACS_ALL']),
    remove: deletion(AUTHENTICATION_METHOD),
  },
  { what: 'a text', path: BANNER, earlier: '4711', create: update(BANNER, 'lab'), remove: update(BANNER, 'default') },
  { what: 'no value', path: BANNER, create: update(BANNER, 'lab'), remove: update(BANNER, 'default') },
  {
    what: 'a flag within a container',
    path: `${ETH0}/config/enabled`,
    earlier: false,
    create: update(`${ETH0}/config`, { enabled: true }),
    remove: deletion(`${ETH0}/config`),
  },
  {
    what: 'a container that was replaced',
    path: `${ETH0}/config/description`,
    earlier: 'uplink',
    create: { do: 'gnmi-replace' as const, path: `${ETH0}/config`, json: '{"name":"eth0"}' },
    remove: update(`${ETH0}/config`, { enabled: true }),
  },
])("the undo brings back $what, and not the recipe's inverse", async ({ path, earlier, create, remove }) => {
  const { dut, changes } = await bench();
  if (earlier !== undefined) await write(dut, path, earlier);
  const configuration = () => Promise.all([path, `${ETH0}/config`].map(async (at) => (await dut.gnmi.read(at)).value));
  const before = await configuration();

  await changes.apply(dut, planned([create], [remove]));
  expect(await configuration()).not.toEqual(before);
  expect(await changes.undo(dut)).toEqual([]);
  expect(await configuration()).toEqual(before);
});

test('a value that the operator has set since is left alone', async () => {
  const fixture = await bench();
  const { dut, changes, journal } = fixture;
  const description = descriptionPath('eth0');
  await changes.apply(dut, planned([update(BANNER, 'lab')], [deletion(BANNER)]));
  await preserveLeaf(contextOf(fixture), description);
  await write(dut, description, testText('borrowed'));

  for (const path of [BANNER, description]) await write(dut, path, 'maintenance tonight');
  expect(await changes.undo(dut)).toEqual([]);
  for (const path of [BANNER, description]) expect(await dut.gnmi.get(path)).toBe('maintenance tonight');
  expect(journal.entries).toEqual([]);
});

test('a new thing is not made where the operator has one of that name', async () => {
  const { dut, changes, journal } = await bench();
  const recipe = planned([update(`${ETH0}/config`, { enabled: false })], [deletion(ETH0)], { isNew: true });
  await expect(changes.apply(dut, recipe)).rejects.toThrow('is there already');
  expect([await dut.gnmi.get(`${ETH0}/config/enabled`), journal.entries]).toEqual(['true', []]);
});

test('what cannot be read is not written', async () => {
  const fixture = await bench();
  const { dut, accounts, changes } = fixture;
  await dut.gnmi.learnDialect();
  const set = vi.spyOn(dut.gnmi, 'set');
  const reads = (['fetch', 'subscribeOnce'] as const).map((name) =>
    vi.spyOn(Object.getPrototypeOf(dut.gnmi) as Dut['gnmi'], name).mockRejectedValue(refusal(status.INTERNAL, 'no')),
  );
  try {
    await expect(accounts.createBare()).rejects.toThrow('could not be read back');
    await expect(changes.apply(dut, planned([update(BANNER, 'lab')], []))).rejects.toThrow('could not be read back');
    await expect(preserveLeaf(contextOf(fixture), descriptionPath('eth0'))).rejects.toThrow('gNMI does not give');
  } finally {
    for (const spy of reads) spy.mockRestore();
  }
  expect(set).not.toHaveBeenCalled();
});

test('an account that was made although its Set was refused is removed', async () => {
  const { dut, accounts, changes } = await bench();
  intercept(dut, 'update', async (send) => {
    await send();
    throw refusal(status.INTERNAL, 'the commit failed');
  });
  await expect(accounts.createBare()).rejects.toThrow('the device refuses');
  expect(await users(dut)).toHaveLength(2);
  expect(await changes.undo(dut)).toEqual([]);
  expect(await users(dut)).toEqual(['admin']);
});

test('an undo that is acknowledged but ignored is left behind, stays in the journal, and is the last of its kind', async () => {
  const { dut, accounts, changes, journal } = await bench();
  const username = await accounts.createBare();
  const ignoring = intercept(dut, 'delete', () => Promise.resolve());
  expect(await changes.undo(dut)).toEqual([
    { description: `account ${username}`, error: expect.stringMatching(/accepted the undo, but .* is still there/) },
  ]);
  expect(journal.entries).toHaveLength(1);
  await expect(accounts.createBare()).rejects.toThrow('an earlier one of its kind (account) could not be undone');

  ignoring.mockRestore();
  expect(await changes.undo(dut)).toEqual([]);
  expect([await users(dut), journal.entries]).toEqual([['admin'], []]);
});

test('an undo waits for a commit that is in progress, although nothing shows yet', async () => {
  const { dut, accounts, changes } = await bench();
  let commit = (): Promise<void> => Promise.resolve();
  const delaying = intercept(dut, 'update', (send) => Promise.resolve(void (commit = send)));
  await accounts.createBare();
  delaying.mockRestore();

  let refusals = 0;
  intercept(dut, 'delete', async (send) => {
    if (++refusals > 4) return send();
    if (refusals === 4) await commit();
    throw refusal(status.ABORTED, 'another commit is in progress');
  });
  expect(await changes.undo(dut)).toEqual([]);
  expect([refusals, await users(dut)]).toEqual([5, ['admin']]);
});

test('no account is made whose removal is denied, or goes over an SSH port that is closed', async () => {
  const { entry, dut, accounts } = await bench();
  intercept(dut, 'delete', () => Promise.reject(refusal(status.PERMISSION_DENIED, 'not for this role')));
  await expect(accounts.createBare()).rejects.toThrow('PERMISSION_DENIED');

  const admin = { ...OPENCONFIG_ADMIN, remove: [{ do: 'ssh-exec' as const, text: 'no username {username}' }] };
  const cutOff = handleOn({ ...entry, ssh: { port: await unusedPort() }, profile: { accounts: { admin } } });
  await expect(new Accounts(cutOff, new Changes(new Journal())).createBare()).rejects.toThrow('way back does not work');
  expect(await users(dut)).toEqual(['admin']);
});

test('commands whose effect shows nowhere are noted, since their undo proves nothing', async () => {
  const { dut, changes } = await bench();
  const command: ConfigStep[] = [{ do: 'ssh-exec', text: 'terminal length 0' }];
  await changes.apply(dut, planned(command, command, { source: 'unseen' }));
  await changes.apply(dut, planned([update(BANNER, 'lab')], [], { source: 'seen' }));
  expect(Ledger.of(dut).unseenRecipes).toEqual(['unseen']);
});
