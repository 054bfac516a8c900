import { status } from '@grpc/grpc-js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AuthzFrame } from '../../tests/authz/tools/frame.js';
import { labelled } from '../../tests/common/policy-frame.js';
import { PathzFrame } from '../../tests/pathz/tools/frame.js';
import { contextOf, handleOn, routerFixture, unusedPort } from '../../tests/support/device.js';
import { RpcError } from '../clients/grpc/errors.js';
import type { AnyRotation } from '../clients/grpc/rotation.js';
import type { Dut } from '../dut/dut.js';
import { installedPolicy, POLICY_SERVICES, type StoredPolicy } from '../dut/policies.js';
import { DEFAULT_OPTIONS } from '../judging/options.js';
import { Superseded } from '../support/errors.js';
import { PERMISSIVE_AUTHZ } from './authz-overlay.js';
import { performStep } from './config-steps.js';
import { probedPolicy } from './policy-sight.js';
import type { PolicyStep } from './policy-step.js';
import { undoStep } from './steps.js';

const service = POLICY_SERVICES.authz;
const allowingAll = (name: string) => JSON.stringify({ name, allow_rules: [{ name }] });
const operators = (version: string): StoredPolicy => ({ version, createdOn: '1', content: allowingAll(version) });
const [saved, newer] = [operators('ops 1'), operators('ops 2')];
const [testPolicy, fallback] = [labelled(allowingAll('test')), labelled(PERMISSIVE_AUTHZ)];
const CLEAR = { do: 'ssh-exec', text: 'clear authz-policy' } as const;
const QUICK = { deadlines: { settle: 0.4 } };

const install = async (dut: Dut, policy: StoredPolicy) => (await service.stage(dut, policy, true)).finalize();
const undo = (dut: Dut, step: Partial<PolicyStep>) => undoStep(dut, { do: 'policy', service: 'authz', ...step });

test("an operator's newer policy is left alone on every way back, and a lost one is brought back", async () => {
  const { dut } = await routerFixture();
  await install(dut, newer);
  const steps = [{ saved }, { fallback }, { fallback, removal: [CLEAR] }, { fallback, isUnread: true }];
  for (const step of steps) await expect(undo(dut, step)).rejects.toThrow(Superseded);
  expect(await installedPolicy(dut, service)).toEqual(newer);

  await performStep(dut, CLEAR);
  await undo(dut, { saved });
  expect(await installedPolicy(dut, service)).toEqual(saved);
});

test("without Get, Probe's version tells whose policy is in force", async () => {
  const { dut } = await routerFixture({ faults: ['authz.service.rpcs:get'] });
  const step = { isUnread: true, fallback, removal: [CLEAR] };
  await install(dut, newer);
  await expect(undo(dut, step)).rejects.toThrow(Superseded);
  await install(dut, testPolicy);
  await undo(dut, step);
  expect(await probedPolicy(dut, service)).toBeUndefined();
});

test('the undo outlasts a Finalize that is lost, ignored, or applied and refused', async () => {
  const dut = handleOn({ ...(await routerFixture()).entry, profile: QUICK });
  const refusal = new RpcError('Rotate', status.INTERNAL, 'disk full');
  const mishaps: ((rotation: AnyRotation) => ReturnType<AnyRotation['finalize']>)[] = [
    (rotation) => rotation.abandon().then(() => 'left open'),
    // Get shows the upload for as long as the device keeps the rotation open.
    (rotation) => Promise.resolve(setTimeout(() => void rotation.abandon(), 200)).then(() => 'ok'),
    (rotation) => rotation.finalize().then(() => refusal),
  ];
  const forceAtOnce = service.forceAtOnce.bind(service);
  const spy = vi.spyOn(service, 'forceAtOnce');
  onTestFinished(() => spy.mockRestore());
  for (const mishap of mishaps) {
    await install(dut, testPolicy);
    spy.mockImplementationOnce(async (...request) => {
      const rotation = await forceAtOnce(...request);
      return Object.assign(Object.create(rotation) as AnyRotation, { finalize: () => mishap(rotation) });
    });
    await undo(dut, { saved });
    // A rotation can only begin once any earlier one has ended.
    await (await service.stage(dut, newer)).abandon('half-close');
    expect(await installedPolicy(dut, service)).toEqual(saved);
  }
});

test('a removal that does nothing leaves a permissive policy, and fails', async () => {
  const dut = handleOn({ ...(await routerFixture()).entry, profile: QUICK });
  await install(dut, testPolicy);
  const removal = [{ do: 'ssh-exec', text: 'show version' } as const];
  await expect(undo(dut, { fallback, removal })).rejects.toThrow('could not be removed');
  expect(await installedPolicy(dut, service)).toEqual(fallback);
});

test('a journey takes no test policy for the original, and finalizes nothing that it could not remove', async () => {
  const fixture = await routerFixture();
  const dut = handleOn({ ...fixture.entry, ssh: { port: await unusedPort() }, profile: QUICK });
  const frame = await AuthzFrame.bare(contextOf({ ...fixture, dut }));
  await expect(frame.commit(frame.allowAll())).rejects.toThrow('its way back does not work');

  await install(dut, testPolicy);
  await expect(AuthzFrame.bare(contextOf({ ...fixture, dut }))).rejects.toThrow('is a test policy');
});

test('without consent, nothing harmful is sent, and nothing at all after a rollback that could not be mended', async () => {
  const fixture = await routerFixture({ faults: ['authz.rotate.rollback-on-break'] });
  const dut = handleOn({ ...fixture.entry, profile: { ...QUICK, authz: { removal: false } } });
  const open = () => AuthzFrame.bare({ ...contextOf({ ...fixture, dut }), options: DEFAULT_OPTIONS });
  const frame = await open();
  await expect(frame.offer(testPolicy)).rejects.toThrow(/rights of other clients.*--allow policy-uploads/);
  expect(await installedPolicy(dut, service)).toBeUndefined();

  await frame.offer(frame.allowAll());
  await expect(frame.offer(frame.allowAll())).rejects.toThrow('did not roll an upload back');
  const next = await open();
  await expect(next.offer(next.allowAll())).rejects.toThrow('did not roll an upload back');
  expect((await installedPolicy(dut, service))?.content).toBe(PERMISSIVE_AUTHZ);
});

test('a pathz test policy that has lost its version is still undone', async () => {
  const fixture = await routerFixture();
  const { dut, changes } = fixture;
  const frame = await PathzFrame.open(contextOf(fixture));
  await frame.commit({ ...frame.policyOf({ rules: [] }), version: '' });
  expect(await changes.undo(dut)).toEqual([]);
  expect(await installedPolicy(dut, frame.service)).toBeUndefined();
});
