import { expect, test } from 'vitest';
import type { Dut } from '../../../harness/dut/dut.js';
import { POLICY_SERVICES } from '../../../harness/dut/policies.js';
import { NotTried } from '../../../harness/support/errors.js';
import { descriptionPath, twoInterfaces } from '../../common/interfaces.js';
import { labelled } from '../../common/policy-frame.js';
import { contextOf, routerFixture } from '../../support/device.js';
import { BorrowedLeaf } from './borrowed-leaf.js';
import { PathzFrame } from './frame.js';
import { idleSet, setting } from './gnmi-calls.js';
import { encodeRules, HOSTNAME, permit, READ } from './policies.js';
import { borrowDescription } from './ports.js';

const write = ({ gnmi }: Dut, path: string, text: string) =>
  gnmi.set({ kind: 'update', path, json: JSON.stringify(text) });

test('what somebody else writes during a journey outlives its Sets and their undo', async () => {
  const fixture = await routerFixture();
  const { dut, changes } = fixture;
  const frame = await PathzFrame.readOnly(contextOf(fixture));
  const [idle = '', described = ''] = (await twoInterfaces(dut)).map(descriptionPath);
  await dut.gnmi.set({ kind: 'delete', path: idle });
  const calls = [
    await idleSet(frame, HOSTNAME),
    await idleSet(frame, idle),
    setting({ leaf: await BorrowedLeaf.of(frame, described), text: 'control' }),
  ];

  for (const { path } of calls) await write(dut, path, 'theirs');
  for (const call of [...calls, ...calls]) await call.send(dut.gnmi);
  expect(await dut.gnmi.get(described)).toBe('gnsi-test:control');
  expect(await changes.undo(dut)).toEqual([]);
  for (const { path } of calls) expect(await dut.gnmi.get(path)).toBe('theirs');
  await expect(idleSet(frame, descriptionPath('unseen'))).rejects.toBeInstanceOf(NotTried);
});

test("a description that a test has deleted is not taken for the operator's deletion", async () => {
  const fixture = await routerFixture();
  const { dut, changes } = fixture;
  const path = descriptionPath((await twoInterfaces(dut))[0]);
  await write(dut, path, 'theirs');
  const leaf = await BorrowedLeaf.of(await PathzFrame.readOnly(contextOf(fixture)), path);
  await leaf.writeAsTester('delete');
  expect(await leaf.read()).toBeUndefined();
  expect(await changes.undo(dut)).toEqual([]);
  expect(await dut.gnmi.get(path)).toBe('theirs');
});

test.for([{ faults: [] }, { faults: ['pathz.service.rpcs:probe'] }])(
  "no test text is written where the operator's policy would refuse its undo ($faults)",
  async ({ faults }) => {
    const fixture = await routerFixture({ faults });
    const { dut } = fixture;
    const [port] = await twoInterfaces(dut);
    const rules = [permit({ user: dut.config.login!.username }, READ, '/')];
    await (await POLICY_SERVICES.pathz.stage(dut, labelled(encodeRules({ rules }, '')))).finalize();
    await expect(borrowDescription(await PathzFrame.readOnly(contextOf(fixture)), port)).rejects.toThrow(
      'could not put',
    );
  },
);
