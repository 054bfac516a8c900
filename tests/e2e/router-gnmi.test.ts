import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { Encoding, gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { parsePath } from '../../harness/clients/gnmi/path.js';
import { treeAt } from '../../harness/clients/gnmi/values.js';
import { handleOn, routerFixture } from '../support/device.js';

const ETH0 = '/interfaces/interface[name=eth0]';
const DESCRIPTION = `${ETH0}/config/description`;

test('what is set shows in config and state, by Get and by Subscribe', async () => {
  const { dut } = await routerFixture();
  await dut.gnmi.set({ kind: 'update', path: DESCRIPTION, json: '"uplink"' });
  expect(await dut.gnmi.get(`${ETH0}/state`)).toEqual({
    name: 'eth0',
    type: 'iana-if-type:ethernetCsmacd',
    mtu: '1500',
    description: 'uplink',
    enabled: 'true',
    'admin-status': 'UP',
    'oper-status': 'UP',
  });
  expect(await dut.gnmi.subscribeOnce(DESCRIPTION)).toBe('uplink');

  await dut.gnmi.set({ kind: 'replace', path: `${ETH0}/config`, json: '{"name":"eth0"}' });
  expect(await dut.gnmi.get(`${ETH0}/config`)).toEqual({ name: 'eth0' });
  await dut.gnmi.set({ kind: 'delete', path: ETH0 });
  await expect(dut.gnmi.get(ETH0)).rejects.toMatchObject({ code: status.NOT_FOUND });
});

test('JSON_IETF names modules and quotes 64-bit numbers', async () => {
  const { dut } = await routerFixture();
  const { notification } = await dut.call(gNMI.method.get, {
    path: [{ elem: parsePath('/system/state') }],
    encoding: Encoding.JSON_IETF,
  });
  const json = JSON.parse(Buffer.from(notification[0]!.update[0]!.val!.value.value as Uint8Array).toString());
  expect(json['openconfig-system:boot-time']).toMatch(/^\d{19}$/);
});

test('a stream reports changes after its sync', async () => {
  const { dut } = await routerFixture();
  const stream = dut.gnmi.subscribe(DESCRIPTION);
  expect(await dut.gnmi.untilSync(DESCRIPTION, stream)).toBe('first port');
  await dut.gnmi.set({ kind: 'update', path: DESCRIPTION, json: '"moved"' });
  const { response } = (await stream.receive(30_000))!;
  expect(response.case === 'update' && treeAt(parsePath(DESCRIPTION), [response.value])).toBe('moved');
});

test('a Set with one bad operation changes nothing', async () => {
  const { dut } = await routerFixture();
  for (const [path, json, code] of [
    [`${ETH0}/config/enabled`, '"yes"', status.INVALID_ARGUMENT],
    [`${ETH0}/state/enabled`, 'true', status.INVALID_ARGUMENT],
    [`${ETH0}/config/name`, '"eth9"', status.INVALID_ARGUMENT],
    [`${ETH0}/config/colour`, '"red"', status.NOT_FOUND],
    ['/system/aaa/authentication/users/user[username=admin]/config/role', '"restricted"', status.INVALID_ARGUMENT],
  ] as const) {
    const setting = dut.gnmi.set({ kind: 'update', path: DESCRIPTION, json: '"lost"' }, { kind: 'update', path, json });
    await expect(setting, path).rejects.toMatchObject({ code });
  }
  expect(await dut.gnmi.get(DESCRIPTION)).toBe('first port');
});

test('a path that the router refuses shows as unsupported', async () => {
  const { dut } = await routerFixture();
  expect((await dut.gnmi.read('/lldp/state/enabled')).value).toBeUndefined();
  expect(dut.coverage.result().paths).toContainEqual({ path: '/lldp/state/enabled', status: 'unsupported' });
});

test('RPCs need a login, and a role that permits them', async () => {
  const { entry, accounts } = await routerFixture();
  const capabilities = (changes: object) => handleOn({ ...entry, ...changes }).call(gNMI.method.capabilities, {});
  await expect(capabilities({ grpc: { ...entry.grpc, metadataLogin: false } })).rejects.toMatchObject({
    code: status.UNAUTHENTICATED,
  });
  await expect(capabilities(await accounts.create('restricted'))).rejects.toMatchObject({
    code: status.PERMISSION_DENIED,
  });
  await expect(capabilities(await accounts.create('admin'))).resolves.toMatchObject({ gNMIVersion: '0.10.0' });
});
