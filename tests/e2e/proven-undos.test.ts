// SSL profiles, NETCONF entries and vendors' recipes: what is made is seen to go, and nothing else does.
import { status } from '@grpc/grpc-js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { RpcError } from '../../harness/clients/grpc/errors.js';
import { NetconfSession } from '../../harness/clients/netconf/session.js';
import { inModule, nested, type XmlTree } from '../../harness/clients/netconf/xml.js';
import type { Dut } from '../../harness/dut/dut.js';
import { DEFAULT_OPTIONS } from '../../harness/judging/options.js';
import { Accounts } from '../../harness/operations/accounts.js';
import { issue, newRoot, newTlsKey } from '../../harness/pki/x509.js';
import { OPENCONFIG_BINDING } from '../../harness/platforms/recipes.js';
import { filledIn } from '../../harness/platforms/templates.js';
import { Checklist } from '../../harness/runner/checklist.js';
import { Changes } from '../../harness/safety/changes.js';
import { performStep } from '../../harness/safety/config-steps.js';
import { Journal } from '../../harness/safety/journal.js';
import { managementCertificate } from '../../harness/safety/management-tls-step.js';
import { netconfLeftovers } from '../../harness/safety/netconf-leftovers.js';
import { outputOf } from '../../harness/safety/ssh-steps.js';
import { deleteSslProfile } from '../../harness/safety/ssl-profile-step.js';
import { undoStep } from '../../harness/safety/steps.js';
import { ConnectionError, NotTried, Superseded } from '../../harness/support/errors.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import certzX9 from '../certz/certz-x9.journey.js';
import { serverEntity } from '../certz/tools/entities.js';
import { bindSpare } from '../certz/tools/spare-servers.js';
import { listProfiles, SslProfile } from '../certz/tools/ssl-profile.js';
import { storeBaseline } from '../keystore/tools/store.js';
import { openSampling, Point } from '../sampling/tools/point.js';
import { Traffic } from '../sampling/tools/traffic.js';
import { Endpoint } from '../ssh/tools/endpoint.js';
import { contextOf, handleOn, routerFixture, unusedPort } from '../support/device.js';

type Fixture = Awaited<ReturnType<typeof routerFixture>>;

/** An undo that fails waits for several times as long as the device takes to settle. */
async function quickRouter(faults: string[] = [], variations: string[] = []): Promise<Fixture> {
  const { entry, changes } = await routerFixture({ faults, variations });
  const deadlines = { ...entry.profile?.deadlines, settle: 0.2 };
  const dut = handleOn({ ...entry, profile: { ...entry.profile, deadlines } });
  return { entry, dut, changes, accounts: new Accounts(dut, changes) };
}

/** Lets `mishap` answer the certz requests of that name. It is given the function that really sends one. */
function intercept(dut: Dut, name: string, mishap: (send: () => Promise<unknown>) => Promise<unknown>) {
  const call = dut.call.bind(dut);
  return vi
    .spyOn(dut, 'call')
    .mockImplementation((method, request) =>
      method.name === name ? (mishap(() => call(method, request)) as never) : call(method, request),
    );
}

describe('SSL profiles', () => {
  const LISTS = [
    ['with', []],
    ['without', ['certz.service.rpcs:get-profile-list']],
  ] as const;

  test.for(LISTS)('%s a list, an ignored deletion is repeated, and a refused one may be done', async ([, faults]) => {
    const fixture = await quickRouter([...faults]);
    const { dut } = fixture;
    const [first, second] = [await SslProfile.add(contextOf(fixture)), await SslProfile.add(contextOf(fixture))];
    let count = 0;
    const ignoring = intercept(dut, 'DeleteProfile', (send) => (count++ === 0 ? Promise.resolve({}) : send()));
    await deleteSslProfile(dut, first.id);
    ignoring.mockRestore();
    intercept(dut, 'DeleteProfile', async (send) => {
      await send();
      throw new RpcError('DeleteProfile', status.INTERNAL, 'out of order');
    });
    await deleteSslProfile(dut, second.id);
    for (const { id } of [first, second]) await dut.call(Certz.method.addProfile, { sslProfileId: id });
  });

  test.for(LISTS)('%s a list, a device that deletes none gets one empty profile and no more', async ([, faults]) => {
    const fixture = await quickRouter(['certz.profile.delete', ...faults]);
    for (const attempt of ['first', 'second'])
      await expect(SslProfile.add(contextOf(fixture)), attempt).rejects.toThrow('rests on certz.profile.delete');
    const leftBehind = await fixture.changes.undo(fixture.dut);
    expect(leftBehind.map(({ error }) => error)).toEqual([expect.stringContaining('is still there')]);
  });

  test('none is added after one could not be deleted', async () => {
    const fixture = await quickRouter();
    const { id } = await SslProfile.add(contextOf(fixture));
    intercept(fixture.dut, 'DeleteProfile', () => Promise.resolve({}));
    await fixture.changes.undo(fixture.dut);
    await expect(SslProfile.add(contextOf(fixture))).rejects.toThrow(`${id} could not be deleted`);
  });

  test('one that was acknowledged but never made is not rotated', async () => {
    const fixture = await quickRouter(['certz.rotate.blank-profile:live']);
    intercept(fixture.dut, 'AddProfile', () => Promise.resolve({}));
    const rotate = vi.spyOn(fixture.dut, 'rotate');
    await expect((await SslProfile.add(contextOf(fixture))).homeFamily()).rejects.toThrow('certz.profile.add');
    expect(rotate).not.toHaveBeenCalled();
  });

  test('nothing is finalized on a device that gives every upload to its management server', async () => {
    const fixture = await quickRouter(['certz.rotate.blank-profile:live']);
    const { dut, changes } = fixture;
    const rotate = dut.rotate.bind(dut);
    vi.spyOn(dut, 'rotate').mockImplementation((kind, request) => rotate(kind, { ...request, sslProfileId: '' }));
    const before = await managementCertificate(dut);
    await expect((await SslProfile.add(contextOf(fixture))).homeFamily()).rejects.toThrow('presented the upload');
    expect(await changes.undo(dut)).toEqual([]);
    expect(await managementCertificate(dut)).toBe(before);
  });
});

describe('the live profile', () => {
  async function badRequests(allow: 'default-profile'[]) {
    const fixture = await quickRouter(['certz.rotate.blank-profile:live', 'certz.rotate.rollback-on-cancel']);
    const rotate = vi.spyOn(fixture.dut, 'rotate');
    const options = { ...DEFAULT_OPTIONS, allow };
    const { check } = new Checklist(certzX9.requirements, options);
    await certzX9.steps({ ...contextOf(fixture), options, check });
    const listed = await listProfiles(fixture.dut);
    const ids = rotate.mock.calls.map(([, request]) => (request as { sslProfileId: string }).sslProfileId);
    return { strayIds: ids.filter((id) => !listed.includes(id)), leftBehind: await fixture.changes.undo(fixture.dut) };
  }

  test('without consent no upload has a blank or unknown id', async () => {
    expect(await badRequests([])).toEqual({ strayIds: [], leftBehind: [] });
  });

  test('with consent, an upload that stays there is listed as left behind', async () => {
    const { strayIds, leftBehind } = await badRequests(['default-profile']);
    expect(strayIds).toContain('');
    expect(leftBehind.map(({ description }) => description)).toEqual(['a test trust bundle on the management server']);
  });

  test("the way back leaves the operator's newer certificate alone", async () => {
    const fixture = await quickRouter();
    const { dut, entry } = fixture;
    const certificate = await managementCertificate(dut);
    const root = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'operator' });
    const own = await issue(root, root.key, { usage: 'server', commonName: 'router', dnsName: 'router.example' });
    await dut.call(Certz.method.addProfile, { sslProfileId: 'renewed' });
    await new SslProfile(contextOf(fixture), 'renewed').commit([serverEntity(own)]);
    const values = { name: 'management', profile: 'renewed', original: 'system_default_profile' };
    for (const step of filledIn(OPENCONFIG_BINDING, values)) await performStep(dut, step);

    const { management } = dut.profile.certz;
    const restore = filledIn(management ? management.restore : [], values);
    const informed = handleOn({
      ...entry,
      grpc: { ...entry.grpc, tls: { ca: root.pem, serverName: 'router.example' } },
    });
    const renewed = await managementCertificate(informed);
    for (const handle of [handleOn(entry), informed])
      await expect(undoStep(handle, { do: 'management-tls', restore, certificate })).rejects.toThrow(Superseded);
    expect(await managementCertificate(informed)).toBe(renewed);
  });
});

describe('NETCONF', () => {
  const LISTEN = ['netconf-server', 'listen'];

  async function configOf({ netconf }: Dut) {
    const filter = {
      ...inModule('ietf-netconf-server', { 'netconf-server': {} }),
      ...inModule('ietf-keystore', { keystore: {} }),
      ...inModule('ietf-sampled-streaming', { points: {} }),
    };
    return JSON.stringify(await (await netconf.admin()).getConfig(filter));
  }

  /** Lets `mishap` answer the next requests of that name, in any session. */
  function interceptNext(times: number, name: string, mishap: (send: () => Promise<unknown>) => Promise<unknown>) {
    const { rpc } = Object.getOwnPropertyDescriptors(NetconfSession.prototype);
    const spy = vi.spyOn(NetconfSession.prototype, 'rpc');
    spy.mockImplementation(function (this: NetconfSession, request) {
      const send = () => rpc.value!.call(this, request);
      return name in request && times-- > 0 ? (mishap(send) as never) : send();
    });
    onTestFinished(() => spy.mockRestore());
  }

  async function pointOn(fixture: Fixture) {
    return Point.find(await openSampling(contextOf(fixture)), await Traffic.open(fixture.dut));
  }

  const unanswered = async (send: () => Promise<unknown>) => {
    await send();
    throw new ConnectionError('timed out');
  };
  const lost = () => Promise.reject(new ConnectionError('timed out'));

  test.for([
    ['a deletion that is ignored', 'edit-config', () => Promise.resolve()],
    ['a deletion that is not answered', 'edit-config', unanswered],
    ['a lock that is not answered', 'lock', unanswered],
    ['an unlock that is lost', 'unlock', lost],
  ] as const)('%s leaves neither an entry nor a lock', async ([, name, mishap]) => {
    const fixture = await quickRouter();
    const before = await configOf(fixture.dut);
    await storeBaseline(contextOf(fixture));
    interceptNext(1, name, mishap);
    expect(await fixture.changes.undo(fixture.dut)).toEqual([]);
    expect(await configOf(fixture.dut)).toBe(before);
    const other = await handleOn(fixture.entry).netconf.admin();
    await vi.waitFor(() => other.edit({}));
  });

  test('an entry whose deletion is always ignored is listed as left behind', async () => {
    const fixture = await quickRouter();
    const { entry } = await storeBaseline(contextOf(fixture));
    interceptNext(Infinity, 'edit-config', () => Promise.resolve());
    const [failure] = await fixture.changes.undo(fixture.dut);
    expect(failure?.error).toContain(`${entry.name} is still there`);
  });

  test('the first endpoint goes without one that somebody has added since, whose port is then not used', async () => {
    const fixture = await quickRouter();
    const { endpoint } = await Endpoint.open(contextOf(fixture));
    const { entry: key } = await storeBaseline({ ...contextOf(fixture), changes: new Changes(new Journal()) });
    const port = await unusedPort();
    const hostKey = { name: 'key', 'public-key': { 'central-keystore-reference': key.name } };
    const ssh: XmlTree = {
      'tcp-server-parameters': { 'local-bind': { 'local-address': '127.0.0.1', 'local-port': port } },
      'ssh-server-parameters': { 'server-identity': { 'host-key': hostKey } },
    };
    await endpoint.model.establish(
      'an endpoint',
      nested([...LISTEN, 'endpoints', 'endpoint'], { name: 'theirs', ssh }),
    );
    expect(await fixture.changes.undo(fixture.dut)).toEqual([]);
    const config = await endpoint.model.config(nested(LISTEN, {}));
    expect(config.texts(...LISTEN, 'endpoints', 'endpoint', 'name')).toEqual(['theirs']);

    const dut = handleOn({ ...fixture.entry, netconf: { ...fixture.entry.netconf, testEndpoint: { port } } });
    await expect(Endpoint.plan(contextOf({ ...fixture, dut }))).rejects.toThrow(`port ${port} is in use`);
  });

  test('no sampler is offered to a point that others have filled', async () => {
    const point = await pointOn(await quickRouter());
    const samplers = ['a', 'b', 'c', 'd'].map((name) => ({ name, ...point.baseline() }));
    await point.model.establish('samplers', { points: { name: point.name, samplers } });
    await expect(point.newSampler()).rejects.toThrow('no room beside the samplers of others');
  });

  test('what a lost run left is found by name, and removed without what others made', async () => {
    const fixture = await quickRouter();
    const { dut } = fixture;
    const point = await pointOn(fixture);
    const samplers = { name: 'gnsi-theirs', ...point.baseline() };
    await point.model.establish('a sampler', { points: { name: point.name, samplers } });
    const before = await configOf(dut);
    await point.establish();
    const { entry } = await storeBaseline(contextOf(fixture));
    await (await Endpoint.plan(contextOf(fixture))).create([{ 'central-keystore-reference': entry.name }]);

    const leftovers = await netconfLeftovers(dut);
    const nouns = leftovers.map(({ description }) => description.replace(/ gnsi-.*/, ''));
    expect(nouns).toEqual(['sampler', 'NETCONF endpoint', 'asymmetric-key']);
    for (const step of leftovers.flatMap(({ undo }) => undo)) await undoStep(dut, step);
    expect(await configOf(dut)).toBe(before);
  });
});

describe("vendors' recipes", () => {
  const USERS = '/system/aaa/authentication/users/user';

  test('no account is made that only SSH could remove, while SSH does not work', async () => {
    const { entry, changes, dut: working } = await quickRouter([], ['stand-in:juniper-evo']);
    const dut = handleOn({ ...entry, ssh: { ...entry.ssh, port: await unusedPort() } });
    const before = await working.gnmi.get(USERS);
    const creation = new Accounts(dut, changes).create('restricted');
    await expect(creation).rejects.toThrow(NotTried);
    await expect(creation).rejects.toThrow('its way back does not work');
    expect(await working.gnmi.get(USERS)).toEqual(before);
  });

  test('no account is made whose removal the device would not show', async () => {
    const { dut, accounts } = await quickRouter([], ['stand-in:arista-eos']);
    const shows = [{ read: 'ssh-exec' as const, text: 'show nothing known' }];
    const creation = accounts.createBy({ ...accounts.recipeFor('admin'), shows });
    await expect(creation).rejects.toThrow(NotTried);
    expect(await outputOf(dut, 'show running-config section gnsi')).toBe('');
  });

  test.for(['arista-eos', 'cisco-iosxr', 'juniper-evo'])('on %s a role that stays is left behind', async (platform) => {
    const { dut, accounts, changes } = await quickRouter([], [`stand-in:${platform}`]);
    const recipe = accounts.recipeFor('restricted');
    const withoutRole = (text: string) => text.replace(/\nno (role|\w+group) .*|delete system login class \S+/g, '');
    const remove = recipe.remove.map((step) => ('text' in step ? { ...step, text: withoutRole(step.text) } : step));
    await accounts.createBy({ ...recipe, remove, password: 'steps' });
    expect((await changes.undo(dut)).map(({ error }) => error)).toEqual([expect.stringContaining('is still there')]);
  });

  test.for([
    ['ipv4', 359],
    ['ipv6', 369],
  ])("SR Linux keeps the operator's %s filter entry %i, and gets no spare server", async ([type, id]) => {
    const fixture = await quickRouter([], ['stand-in:nokia-srlinux']);
    const { dut, changes } = fixture;
    const path = `/acl/acl-filter[name=cpm][type=${type}]/entry[sequence-id=${id}]`;
    await dut.gnmi.set({ kind: 'update', origin: 'native', path, json: '{"description":"theirs"}' });
    const binding = bindSpare(contextOf(fixture), dut.profile.certz.servers[0]!, 'system_default_profile');
    await expect(binding).rejects.toThrow(`${path} is there already`);
    expect(await changes.undo(dut)).toEqual([]);
    expect(await dut.gnmi.aside('native').get(path)).toMatchObject({ description: 'theirs' });
  });
});
