import { fileURLToPath } from 'node:url';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test, vi } from 'vitest';
import { reportJsonSchema } from '../../harness/results/schema.js';
import { listen } from '../support/device.js';
import { PATIENCE, verdictsIn, Workspace } from '../support/workspace.js';

const ONE = ['--journey', 'ACCTZ-3.1'];

test('three shards merged give the verdicts of one run, and a missing or doubled one is named', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    a: { embedded: {} },
    b: { embedded: { faults: ['acctz.session.ip-proto'] } },
    c: { embedded: { faults: ['acctz.cmd.expanded'] } },
    d: { embedded: {} },
  });
  expect((await workspace.cli('run', testbed, ...ONE, '--out', 'whole')).code).toBe(1);
  for (const index of [1, 2, 3]) await workspace.cli('run', testbed, ...ONE, '--shard', `${index}/3`, `--out=${index}`);

  expect((await workspace.cli('merge', '3/report.json', '1/report.json', '2', '--out', 'merged')).code).toBe(1);
  expect(verdictsIn(workspace.report('merged'))).toEqual(verdictsIn(workspace.report('whole')));
  const results = (folder: string) =>
    workspace.report(folder).duts.map(({ result, must, gaps }) => ({ result, must, gaps }));
  expect(results('merged')).toEqual(results('whole'));
  expect(['1', 'merged'].map((folder) => workspace.report(folder).result)).toEqual(['incomplete', 'does-not-conform']);
  expect(await workspace.cli('diff', 'whole/report.json', 'merged/report.json')).toMatchObject({ code: 0 });
  expect((await workspace.cli('merge', '1', '2', '3', '--baseline', 'whole')).code).toBe(0);

  const { code, output } = await workspace.cli('merge', '1', '1', '2');
  expect(output).toContain('shard 3/3 is missing');
  expect(output).toContain('shard 1/3 is doubled');
  expect(code).toBe(2);

  const isValid = new Ajv2020({ validateFormats: false }).compile(reportJsonSchema());
  for (const folder of ['whole', '2', 'merged']) expect(isValid(workspace.report(folder))).toBe(true);
  expect(isValid({ ...workspace.report('whole'), duts: [{ name: 'a' }] })).toBe(false);
});

test('a dead DUT holds up no other, and an interrupt leaves reports that are marked incomplete', async () => {
  const workspace = new Workspace();
  const { port } = await listen(() => undefined);
  const login = { host: '127.0.0.1', username: 'admin', password: 'unanswered' };
  const testbed = workspace.testbed({
    dead: { ...login, grpc: { port }, profile: { deadlines: { connect: 3600, rpc: 3600 } } },
    alive: { embedded: {} },
  });
  const run = workspace.start('run', testbed, ...ONE);
  await vi.waitUntil(() => run.outputSoFar().includes('PASS     alive 1/1'), PATIENCE);
  run.child.kill('SIGINT');
  expect((await run.ended).code).toBe(130);

  const { complete, duts } = workspace.report();
  expect([complete, ...duts.map(({ verdict }) => verdict)]).toEqual([false, 'error', 'pass']);
  for (const name of ['report.html', 'summary.md']) expect(workspace.read(`reports/${name}`)).toContain('Incomplete');
  expect(workspace.read('reports/junit.xml')).toContain('name="run.complete" value="false"');
});

test('a report of release 0.1.0 is a baseline, and gets results from merge', async () => {
  const workspace = new Workspace();
  const old = fileURLToPath(new URL('../fixtures/0.1.0/reports/two-journeys.json', import.meta.url));
  const journeys = ['--journey', 'keychain-1', '--journey', 'authz-1.1'];
  const { code, output } = await workspace.cli('run', ...journeys, '--baseline', old);
  expect(code, output).toBe(0);
  expect((await workspace.cli('diff', old, 'reports')).code).toBe(0);
  expect((await workspace.cli('diff', 'reports', old)).output).toContain('was pass, now skip');

  const merged = await workspace.cli('merge', old, '--certify', '--out', 'merged');
  expect([merged.code, merged.output]).toEqual([3, expect.stringContaining('reference: no failure found; 5 of')]);
  expect(merged.output).toContain('checks: 5 pass, 2 partial');
  const { result, duts } = workspace.report('merged');
  expect([result, duts[0]!.must.heldInPart, duts[0]!.journeys[0]!.partial]).toEqual(['incomplete', 2, true]);
  expect(duts[0]!.gaps.map(({ cause }) => cause)).toContainEqual(expect.stringContaining('needs --allow policies'));
});

test('an empty shard has nothing to certify, and claims nothing', async () => {
  const workspace = new Workspace();
  const { code, output } = await workspace.cli('run', ...ONE, '--shard', '2/2', '--certify');
  expect([code, output]).toEqual([0, expect.stringContaining('no device was run')]);
  expect(workspace.report().result).toBe('incomplete');
});
