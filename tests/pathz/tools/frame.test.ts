import { expect, test } from 'vitest';
import type { Dut } from '../../../harness/dut/dut.js';
import { installedPolicy, POLICY_SERVICES, type StoredPolicy } from '../../../harness/dut/policies.js';
import { DEFAULT_OPTIONS } from '../../../harness/judging/options.js';
import { Checklist } from '../../../harness/runner/checklist.js';
import { labelled } from '../../common/policy-frame.js';
import { contextOf, routerFixture } from '../../support/device.js';
import { pathz } from '../requirements.js';
import { PathzFrame } from './frame.js';
import { encodeRules, permit, READ } from './policies.js';

async function install(dut: Dut, version: string) {
  const content = encodeRules({ rules: [permit({ user: 'noc' }, READ, '/')] }, '');
  const policy = labelled(content, { version, createdOn: 1n });
  await (await POLICY_SERVICES.pathz.stage(dut, policy)).finalize();
  return policy;
}

test("without consent, nothing is sent that is not built on the operator's latest policy", async () => {
  const fixture = await routerFixture();
  const first = await install(fixture.dut, 'ops 1');
  const context = contextOf(fixture);
  const check = new Checklist([pathz.rotate.concurrentUnavailable], DEFAULT_OPTIONS).check;
  const frame = await PathzFrame.open({ ...context, check, options: DEFAULT_OPTIONS });
  const ways = (policy: StoredPolicy) => [
    () => frame.offer(policy),
    () => frame.offerAgain(policy),
    () => frame.judgeIntruder(pathz.rotate.concurrentUnavailable, policy),
  ];
  const replacement = { ...first, content: encodeRules({ rules: [permit({ user: 'reader' }, READ, '/')] }, '') };
  for (const send of ways(replacement)) await expect(send()).rejects.toThrow('--allow policy-uploads');
  expect(await frame.offer(frame.policyOf({ rules: [] }))).toBeUndefined();

  await install(fixture.dut, 'ops 2');
  for (const send of ways(frame.policyOf({ rules: [] })))
    await expect(send()).rejects.toThrow(/changed.* during the journey/);
});

test("the undo of a policy that shuts the suite out leaves the operator's newer one alone", async () => {
  const fixture = await routerFixture();
  const { dut, changes } = fixture;
  await install(dut, 'ops 1');
  const frame = await PathzFrame.open(contextOf(fixture));
  await frame.establish(frame.policyOf({ rules: [] }, undefined, true));
  const newer = await install(dut, 'ops 2');
  await changes.undo(dut);
  expect(await installedPolicy(dut, POLICY_SERVICES.pathz)).toEqual(newer);
});
