import { expect, test } from 'vitest';
import { checksIn, Workspace } from '../support/workspace.js';

test('a broken effect fails one row, and other rows take another witness or name that row', async () => {
  const workspace = new Workspace();
  const profile = { deadlines: { settle: 1 } };
  const testbed = workspace.testbed({
    keyless: { embedded: { faults: ['credentialz.keys.login'] }, profile },
    forgetful: { embedded: { faults: ['credentialz.rotate.finalize-commits'] }, profile },
    trusting: { embedded: { faults: ['credentialz.keys.unlisted-refused'] }, profile },
  });
  const journeys = ['x3', 'x4', 'x6', 'x11'].flatMap((id) => ['--journey', `credentialz-${id}`]);
  await workspace.cli('run', testbed, '--allow', 'all', '--jobs', '3', ...journeys);

  const checks = checksIn(workspace.report());
  const rows = (name: string, ...verdicts: string[]) =>
    checks
      .filter(({ dut, verdict }) => dut === name && verdicts.includes(verdict))
      .map(({ requirement }) => requirement);
  expect(['keyless', 'forgetful', 'trusting'].map((dut) => rows(dut, 'fail', 'warn', 'error'))).toEqual([
    ['credentialz.keys.login'],
    ['credentialz.rotate.finalize-commits'],
    ['credentialz.keys.unlisted-refused'],
  ]);
  expect(rows('keyless', 'pass').sort()).toEqual([
    'credentialz.rotate.batch',
    'credentialz.rotate.exclusive',
    'credentialz.rotate.lock-released',
    'credentialz.telemetry.account-version',
    'credentialz.telemetry.created-on',
    'credentialz.version.force-on-finalize',
    'credentialz.version.force-overwrite',
    'credentialz.version.fresh-accepted',
    'credentialz.version.reuse-rejected',
  ]);
  const option = checks.find(({ dut, requirement }) => dut === 'keyless' && requirement === 'credentialz.options.from');
  expect(option?.findings).toMatchObject([{ skip: 'not-tried', restsOn: 'credentialz.keys.login' }]);
});
