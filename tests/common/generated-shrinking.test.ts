import { expect, it } from 'vitest';
import type { Journey } from '../../harness/journey/journey.js';
import { UNRESTRICTED_OPTIONS } from '../../harness/judging/options.js';
import { Checklist } from '../../harness/runner/checklist.js';
import authzSequences from '../authz/authz-x14.journey.js';
import pathzPolicies from '../pathz/pathz-x15.journey.js';
import { contextOf, routerFixture } from '../support/device.js';

async function findingOf(journey: Journey, fault: string, missedEarlier: string[] = []) {
  const context = contextOf(await routerFixture({ faults: [fault] }));
  Object.assign(context.dut, { missed: new Set(missedEarlier) });
  const options = { ...UNRESTRICTED_OPTIONS, slow: false };
  const checklist = new Checklist(journey.requirements, options);
  await journey.steps({ ...context, options, check: checklist.check });
  return checklist.results(undefined)[0]?.findings[0];
}

it('shrinks a policy to the four rules that it takes to overflow three', async () => {
  const finding = await findingOf(pathzPolicies, 'pathz.generated.policies');
  expect(finding?.verdict).toBe('fail');
  expect(finding?.subject).toMatch(/^policies by Probe, --seed 1: Probe for .*, under \{([^;]+; ){3}[^;]+\}$/);
});

it('shrinks a sequence to the steps without which the fault does not show', async () => {
  const steps = [
    '0. upload and finalize',
    '1. upload the policy, under the version of upload 0, forced',
    '2. finalize',
    '3. upload the policy',
    '4. upload the policy, on the same stream',
    '5. cancel',
  ];
  expect(await findingOf(authzSequences, 'authz.generated.sequences')).toMatchObject({
    verdict: 'fail',
    subject: `sequences, --seed 1: which policy Probe follows, after {${steps.join('; ')}}`,
    expected: 'upload 1',
  });
});

it('does not fail again for a row that the device has missed', async () => {
  const row = 'pathz.match.user-over-group';
  expect(await findingOf(pathzPolicies, row, [row])).toMatchObject({ verdict: 'skip', restsOn: row });
});
