import { expect, test } from 'vitest';
import { profileOf } from '../platforms/built-in/index.js';
import { configOf } from '../testbed/dut-config.js';
import { testbedSchema } from '../testbed/schema.js';
import { describeDiagnoses } from './describe.js';
import { note } from './diagnosis.js';
import { examineSettings } from './settings.js';

const VENDORS = ['arista-eos', 'cisco-iosxr', 'juniper-evo', 'nokia-srlinux', 'sonic'] as const;

test.each(VENDORS)('nothing is suggested for %s before the device has been looked at', (platform) => {
  const profile = profileOf(platform);
  const diagnoses = examineSettings(configOf({ host: '127.0.0.1' }, profile));
  expect(describeDiagnoses(diagnoses, profile.remedies).join('\n')).not.toContain('To mend it');
});

test.each(VENDORS)('no AAA method of %s is overwritten without saying so, and none for logins at all', (platform) => {
  const entries = Object.values(profileOf(platform).remedies).flat();
  expect(entries.filter((entry) => typeof entry === 'string' && entry.startsWith('aaa '))).toEqual([]);
  expect(JSON.stringify(entries)).not.toMatch(/aaa authentication|default none/);
});

test("a testbed's own remedy is shown whole, and then what it replaces", () => {
  const remedies = { ssh: ['ssh', { line: ' methods all', replaces: 'the methods' }] };
  const entry = testbedSchema.parse({ version: 1, duts: { lab: { host: '127.0.0.1', profile: { remedies } } } }).duts
    .lab;
  const lines = describeDiagnoses([note('SSH', 'is odd', 'ssh')], profileOf('generic', entry?.profile).remedies);
  expect(lines.slice(1).map((line) => line.trim())).toEqual([
    'To mend it on the device:',
    'ssh',
    'methods all',
    'Mind that "methods all" replaces the methods.',
  ]);
});
