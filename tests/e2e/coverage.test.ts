import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Workspace } from '../support/workspace.js';

const KEYS = '/system/aaa/authentication/users/user/state/authorized-keys-list';
const COUNTERS = '/system/ssh-server/state/counters';

test('a run of one journey shows only its own coverage, and a refused leaf is unsupported', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    whole: { embedded: {} },
    lacking: { embedded: { faults: ['credentialz.telemetry.labels-served'] } },
  });
  await workspace.cli('run', testbed, '--journey', 'credentialz-4');
  const [whole, lacking] = workspace.report().duts.map(({ coverage }) => coverage);

  expect(whole!.paths.filter(({ status }) => status === 'verified').map(({ path }) => path)).toEqual([
    `${KEYS}-created-on`,
    `${KEYS}-version`,
    `${COUNTERS}/access-accepts`,
    `${COUNTERS}/last-access-accept`,
  ]);
  expect(whole!.rpcs.filter(({ rpc, status }) => rpc.startsWith('/gnsi.') && status !== 'untested')).toEqual([
    {
      rpc: '/gnsi.credentialz.v1.Credentialz/RotateAccountCredentials',
      status: 'verified',
      journeys: ['Credentialz-4'],
    },
  ]);
  expect(lacking!.paths).toContainEqual({
    path: `${KEYS}-version`,
    status: 'unsupported',
    journeys: ['Credentialz-4'],
  });

  expect(parse(workspace.read('reports/coverage/Credentialz-4.yaml'))).toMatchObject({
    paths: { [`${KEYS}-version`]: null },
    rpcs: { gnsi: { 'credentialz.v1.Credentialz.RotateAccountCredentials': null } },
  });
});
