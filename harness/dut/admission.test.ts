import { expect, test } from 'vitest';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { descriptionPath, preserveLeaf } from '../../tests/common/interfaces.js';
import { contextOf, handleOn, routerFixture, unusedPort } from '../../tests/support/device.js';
import { NotTried } from '../support/errors.js';
import { knock, requireAdmission } from './admission.js';
import { CLOCK_LEAF } from './clock.js';

test('a closed gNMI port costs only what needs gNMI, unless the password is wrong or gNSI is closed too', async () => {
  const { entry } = await routerFixture();
  const closed = { port: await unusedPort() };
  const grpc = { ...entry.grpc, gnmi: closed, gnoi: closed };
  const dut = handleOn({ ...entry, grpc });
  await requireAdmission(dut);
  await expect(dut.gnmi.read(CLOCK_LEAF)).rejects.toBeInstanceOf(NotTried);
  await expect(dut.gnmi.set({ kind: 'delete', path: descriptionPath('eth0') })).rejects.toThrow('its port is closed');
  expect(await dut.clock.tryNow()).toBeUndefined();
  expect((await knock(dut))?.rpc ?? 'answered').not.toContain(gNMI.typeName);

  await expect(requireAdmission(handleOn({ ...entry, grpc, password: 'wrong' }))).rejects.toThrow('Check the username');
  await expect(requireAdmission(handleOn({ ...entry, grpc: { ...grpc, gnsi: closed } }))).rejects.toThrow(
    'Check the port',
  );
});

test('without gNMI, no account is made and no undo is journalled for a leaf that was not read', async () => {
  const fixture = await routerFixture({ variations: ['gnmi-dialect:none'] });
  const { dut, accounts, changes } = fixture;
  await requireAdmission(dut);
  expect(await dut.gnmi.isReadable()).toBe(false);
  await expect(accounts.create()).rejects.toBeInstanceOf(NotTried);
  await expect(preserveLeaf(contextOf(fixture), descriptionPath('eth0'))).rejects.toBeInstanceOf(NotTried);
  expect(await changes.undo(dut)).toEqual([]);
});

test('a wrong password is named also where it is refused with PERMISSION_DENIED', async () => {
  const { entry } = await routerFixture({ variations: ['bad-login-code'] });
  await expect(requireAdmission(handleOn({ ...entry, password: 'wrong' }))).rejects.toThrow(
    /PERMISSION_DENIED.*Check the username/,
  );
});
