// What users of release 0.1.0 wrote or stored. Its journals are in old-journals.test.ts.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test, vi } from 'vitest';
import { consents } from '../../harness/cli/arguments.js';
import { diff } from '../../harness/cli/diff.js';
import { merge } from '../../harness/cli/merge.js';
import { print } from '../../harness/cli/output.js';
import { listModifications } from '../../harness/embedded/router-process.js';
import { allOutlines } from '../../harness/journey/catalog.js';
import type { Requirement } from '../../harness/judging/requirement.js';
import { loadTestbed } from '../../harness/planning/load-testbed.js';
import { PLATFORM_NAMES } from '../../harness/platforms/built-in/index.js';
import type { Report } from '../../harness/results/model.js';
import { portable, RELEASE, stored, usersFolder } from '../support/release.js';
import { checksIn, CLI, verdictsIn, Workspace } from '../support/workspace.js';

vi.mock('../../harness/cli/output.js');
vi.mock('../../harness/journey/catalog.js', { spy: true });

const LISTED = JSON.parse(execFileSync(process.execPath, [CLI, 'list', '--json'], { encoding: 'utf8' })) as {
  journeys: { id: string; title: string; requirements: string[] }[];
  requirements: Requirement[];
};

// The catalogue is the build's, since compiling every journey here would cost more than all these tests.
const OUTLINES = LISTED.journeys.map(({ id, title, requirements }) => ({
  id,
  title,
  needs: [],
  requirements: LISTED.requirements.filter((row) => requirements.includes(row.id)),
}));
vi.mocked(allOutlines).mockImplementation((own = []) => Promise.resolve([...OUTLINES, ...own]));

type List = 'exports' | 'types' | 'consents' | 'platforms' | 'requirements' | 'faults' | 'variations';
const NAMES = stored('names.json') as Record<List, string[]> &
  Record<'commands' | 'journeys', Record<string, string[]>>;

const missing = (old: readonly string[], now: readonly string[]) => old.filter((name) => !now.includes(name));
const reportPath = (name: string) => join(RELEASE, 'reports', name);

test('each testbed loads with all that 0.1.0 read from it', async () => {
  const workspace = await usersFolder();
  vi.stubEnv('HOME', workspace.folder);
  vi.stubEnv('DUT_PASSWORD', 'from the environment');
  vi.stubEnv('TESTER_PASSWORD', 'also from there');
  for (const [name, expected] of Object.entries(stored('testbeds/loaded.json') as Record<string, object>)) {
    const { duts, journeyFiles, warnings } = await loadTestbed(workspace.path(name));
    expect(portable({ duts, journeyFiles }, workspace), name).toMatchObject(expected);
    expect(warnings, name).toEqual([]);
  }
});

test("a user's journeys, and every export and type, check against today's declarations", async () => {
  const workspace = await usersFolder();
  const files = [
    workspace.path('journeys/example/acme-1.journey.ts'),
    workspace.path('journeys/every-export/every-export.journey.ts'),
    workspace.write(
      'exports.ts',
      `export { ${NAMES.exports.join()} } from 'gnsi-conformance';
       export type { ${NAMES.types.join()} } from 'gnsi-conformance';`,
    ),
  ];
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };
  const program = ts.createProgram(files, options);
  const problems = files
    .flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(problems).toEqual([]);
});

test("a user's journeys give the findings that they gave, and their report is a baseline", async () => {
  const workspace = await usersFolder();
  const flags = ['--journey', 'acme-*', '--baseline', reportPath('own-journeys.json')];
  const { code, output } = await workspace.cli('run', 'journeys/every-export/testbed.yaml', ...flags);
  const findingsIn = (report: Report) =>
    checksIn(report).map(({ journey, requirement, verdict, findings }) => ({
      check: `${journey} ${requirement} ${verdict}`,
      findings: findings.map((finding) => [finding.subject, finding.verdict]),
    }));
  expect(findingsIn(workspace.report()), output).toEqual(findingsIn(stored('reports/own-journeys.json') as Report));
  // The baseline excuses the failure, but not the error.
  expect([code, output]).toEqual([3, expect.stringContaining('\n0 regressions')]);
  expect(workspace.report().duts[0]!.fingerprint?.outcome).toBe('left-as-found');
});

test.for(readdirSync(join(RELEASE, 'reports')))('diff reads %s', (name) => {
  expect(diff(reportPath(name), reportPath(name))).toBe(0);
});

test('diff finds what is worse than in a report', () => {
  const report = stored('reports/two-journeys.json') as Report;
  const check = report.duts[0]!.journeys.flatMap(({ checks }) => checks).find(({ verdict }) => verdict === 'pass')!;
  check.verdict = 'fail';
  expect(diff(reportPath('two-journeys.json'), new Workspace().write('worse.json', JSON.stringify(report)))).toBe(1);
  expect(vi.mocked(print).mock.lastCall!.join()).toContain(`${check.requirement}: was pass, now fail`);
});

test.for<[[string, ...string[]], number]>([
  [['two-journeys.json'], 0],
  [['own-journeys.json'], 1],
  [['shard-1.json', 'shard-2.json'], 1],
])('merge keeps every check of %s, and exits as 0.1.0 did', async ([[first, ...rest], code]) => {
  const workspace = new Workspace();
  const flags = { out: workspace.path('reports'), certify: false };
  expect(await merge([reportPath(first), ...rest.map(reportPath)], flags)).toBe(code);
  const parts = [first, ...rest].map((name) => stored(`reports/${name}`) as Report);
  const comparisons = (report: Report) =>
    checksIn(report).flatMap(({ findings }) => findings.filter(({ verdict }) => verdict !== 'skip'));
  expect(verdictsIn(workspace.report())).toEqual(parts.flatMap(verdictsIn));
  expect(comparisons(workspace.report())).toEqual(parts.flatMap(comparisons));
});

test('every journey and requirement id exists, and each journey has the rows that it had', () => {
  const { journeys, requirements } = LISTED;
  const ids = (rows: readonly { id: string }[]) => rows.map(({ id }) => id);
  expect(missing(Object.keys(NAMES.journeys), ids(journeys))).toEqual([]);
  expect(missing(NAMES.requirements, ids(requirements))).toEqual([]);
  // A row that left its journey would be a regression against a baseline.
  for (const { id, requirements: rows } of journeys) expect(missing(NAMES.journeys[id] ?? [], rows), id).toEqual([]);
});

test('every consent, platform, fault and variation exists', async () => {
  expect(consents(NAMES.consents.join())).toEqual(NAMES.consents);
  expect(missing(NAMES.platforms, PLATFORM_NAMES)).toEqual([]);
  const known = await listModifications();
  for (const kind of ['faults', 'variations'] as const) {
    const names = known[kind].map(({ name }) => name);
    expect(missing(NAMES[kind], names)).toEqual([]);
  }
});

test.for(Object.entries(NAMES.commands))('%s has the flags that it had', async ([command, flags]) => {
  const { stdout } = await new Workspace().cli(command, '--help');
  expect(stdout).toContain(`Usage: gnsi-conformance ${command} `);
  const now = [...stdout.matchAll(/^ {2}(--[\w-]+)( <)?/gm)].map(([, flag, value]) => flag! + (value ? ' VALUE' : ''));
  expect(missing(flags, now)).toEqual([]);
});
