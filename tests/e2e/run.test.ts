import { expect, test } from 'vitest';
import { CONSENTS } from '../../harness/judging/options.js';
import { requirementsWith, Workspace } from '../support/workspace.js';

const ONE = ['--journey', 'ACCTZ-3.1'];

test('the embedded router passes a journey, in both readings and with --strict', async () => {
  const workspace = new Workspace();
  for (const reading of ['spec', 'plan']) {
    const { code, output } = await workspace.cli('run', ...ONE, '--strict', '--reading', reading);
    expect(output).toMatch(/reference: no failure found; \d+ of \d+ MUST rows judged.*Covers gNSI acctz\n/);
    expect(code).toBe(0);
  }
  const report = workspace.report();
  expect(requirementsWith('pass', report)).toEqual(
    expect.arrayContaining(['acctz.session.channel-id', 'acctz.cmd.split']),
  );
  expect(report.duts[0]!.coverage.rpcs).toContainEqual({
    rpc: '/gnsi.acctz.v1.AcctzStream/RecordSubscribe',
    status: 'verified',
    journeys: ['ACCTZ-3.1'],
  });
  expect(report.duts[0]!.coverage.paths).toContainEqual({
    path: '/system/state/current-datetime',
    status: 'exercised',
    journeys: ['ACCTZ-3.1'],
  });
  expect(workspace.read('reports/junit.xml')).toContain('name="acctz.cmd.text"');
});

test('a served router with one fault fails that requirement alone', async () => {
  const workspace = new Workspace();
  const server = await workspace.serve('--fault', 'acctz.session.remote-port');
  const { code, output } = await workspace.cli('run', 'served.yaml', ...ONE);
  expect(code).toBe(1);
  expect(output).toMatch(/FAIL acctz.session.remote-port \(MUST\).*requirement .*source .*expected +\d+\n +actual +0/s);
  expect(requirementsWith('fail', workspace.report())).toEqual(['acctz.session.remote-port']);
  expect(requirementsWith('warn', workspace.report())).toEqual([]);

  server.child.kill('SIGTERM');
  expect((await server.ended).code).toBe(0);
});

test.for([
  { fault: 'acctz.cmd.expanded', flags: [], code: 0, verdict: 'warn' },
  { fault: 'acctz.cmd.expanded', flags: ['--strict'], code: 1, verdict: 'fail' },
  { fault: 'acctz.cmd.expanded', flags: ['--reading', 'plan'], code: 1, verdict: 'fail' },
  { fault: 'acctz.session.channel-id', flags: [], code: 0, verdict: 'observed' },
])('$fault with $flags is $verdict', async ({ fault, flags, code, verdict }) => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({ lab: { embedded: { faults: [fault] } } });
  expect((await workspace.cli('run', testbed, ...ONE, ...flags)).code).toBe(code);
  expect(requirementsWith(verdict, workspace.report())).toContain(fault);
});

test('a declared deviation is known while it fails, and fails once it is stale', async () => {
  const workspace = new Workspace();
  const deviations = [{ requirement: 'acctz.authz.deny', reason: 'Not recorded yet' }];
  const testbed = workspace.testbed({
    old: { embedded: { faults: ['acctz.authz.deny'] }, deviations },
    mended: { embedded: {}, deviations },
  });
  expect((await workspace.cli('run', testbed, ...ONE, '--dut', 'old')).code).toBe(0);
  expect(requirementsWith('known', workspace.report())).toEqual(['acctz.authz.deny']);
  expect(workspace.read('reports/summary.md')).toContain('old does not conform, only in declared deviations');
  const { code, output } = await workspace.cli('run', testbed, ...ONE, '--shard', '2/2');
  expect(output).toContain('Remove the deviation');
  expect(workspace.report().result).toBe('incomplete');
  expect(code).toBe(1);
});

test('with a baseline, only what got worse fails', async () => {
  const workspace = new Workspace();
  const runWith = (faults: string[], ...flags: string[]) =>
    workspace.cli('run', workspace.testbed({ lab: { embedded: { faults } } }), ...ONE, ...flags);
  await runWith(['acctz.session.ip-proto'], '--out', 'before');
  const baseline = ['--baseline', 'before/report.json'];
  expect((await runWith(['acctz.session.ip-proto'], ...baseline)).code).toBe(0);
  const { code, output } = await runWith(['acctz.session.ip-proto', 'acctz.session.tty'], ...baseline);
  expect(output).toContain('acctz.session.tty: was pass, now warn');
  expect(code).toBe(1);
});

test('only a device that is thrown away has consents by default, and --allow holds for every device', async () => {
  const workspace = new Workspace();
  const { dut: remote } = await workspace.serve();
  const testbed = workspace.testbed({ own: { embedded: {} }, remote });
  const run = (...flags: string[]) => workspace.cli('run', testbed, '--journey', 'Authz-1.1', ...flags);
  const had = () => workspace.report().duts.map(({ allow, journeys }) => [allow, journeys[0]!.partial]);

  const { code, output } = await run();
  expect(code, output).toBe(0);
  expect(had()).toEqual([
    [Object.keys(CONSENTS), undefined],
    [[], true],
  ]);
  expect(output).toMatch(/^PASS +own 1\/1/m);
  expect(output).toMatch(/^PARTIAL +remote 1\/1.*not tried: needs --allow policies/m);
  expect(output).not.toContain('Left behind');

  expect((await run('--allow', 'none', '--certify')).code).toBe(3);
  expect(had()).toEqual([
    [[], true],
    [[], true],
  ]);
});

test("restore with --shard leaves the other shards' devices alone", async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({ first: { embedded: {} }, second: { embedded: {} } });
  const { code, stdout } = await workspace.cli('restore', testbed, '--shard', '2/2');
  expect([code, stdout.includes('first'), stdout.includes('second')]).toEqual([0, false, true]);
});
