import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import type { DryRun, ListedChange } from '../../harness/dry-run/descriptions/model.js';
import { CONSENTS } from '../../harness/judging/options.js';
import { Workspace } from '../support/workspace.js';

const LAB = { host: '127.0.0.1', username: 'admin', password: 'Pa55-of-the-lab' };

async function dryRun(workspace: Workspace, ...args: string[]) {
  const { code, output } = await workspace.cli('run', '--dry-run', ...args);
  expect(code, output).toBe(0);
  const [json, markdown] = [workspace.read('reports/dry-run.json'), workspace.read('reports/dry-run.md')];
  return { output, json, markdown, duts: (JSON.parse(json) as DryRun).duts };
}

const formsOf = (changes: readonly ListedChange[]) => changes.map(({ form }) => form);

test("a dry run shows the vendor's commands, opens no connection, and writes only its own files", async () => {
  let connections = 0;
  const server = createServer((socket) => {
    connections += 1;
    socket.destroy();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const workspace = new Workspace();
  mkdirSync(workspace.path('reports'));
  workspace.write('reports/report.json', 'earlier');
  const endpoints = { grpc: { port }, ssh: { port }, netconf: { port }, console: { port } };
  const testbed = workspace.testbed({ eos: { ...LAB, ...endpoints, platform: 'arista-eos' } });

  const { output, markdown, duts } = await dryRun(workspace, testbed);
  expect(connections).toBe(0);
  expect(readdirSync(workspace.folder).sort()).toEqual(['reports', 'testbed.yaml']);
  expect(readdirSync(workspace.path('reports')).sort()).toEqual(['dry-run.json', 'dry-run.md', 'report.json']);
  expect(workspace.read('reports/report.json')).toBe('earlier');
  for (const text of [output, markdown]) {
    expect(text).toContain('username {username} privilege 15 role network-admin secret {password}');
    expect(text).toContain('no transport grpc gnsi-conformance');
  }
  const { changes, furtherChanges } = duts[0]!;
  expect(formsOf(changes)).toEqual(expect.arrayContaining(['run-mark', 'account', 'spare-server']));
  expect(changes.flatMap(({ consents }) => consents)).toEqual([]);
  const flagsFor = (form: string) => furtherChanges.find((change) => change.form === form)?.missingFlags;
  expect(flagsFor('reboot')).toEqual(['--allow reboot']);
  expect(flagsFor('ssh-server')).toEqual(['--allow ssh-server']);
  expect(flagsFor('authz-policy:displacing')).toEqual(['--allow policy-uploads']);
});

test('every consent appears with a change that it opens', async () => {
  const { duts, output } = await dryRun(new Workspace(), '--allow', 'none');
  const named = duts[0]!.furtherChanges.flatMap(({ consents }) => consents.map(({ name }) => name));
  expect(new Set(named)).toEqual(new Set(Object.keys(CONSENTS)));
  for (const consent of named) expect(output).toContain(`${consent} (not given)`);
});

test('it goes by the filters, the consents and what the testbed rules out', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    a: { ...LAB, profile: { saveConfig: [{ do: 'ssh-exec', text: 'write memory' }] } },
    b: LAB,
    c: { ...LAB, profile: { lacks: ['certz'] } },
  });
  const filters = ['--shard', '1/2', '--journey', 'certz-x10', '--journey', 'certz-x13', '--journey', 'ssh-*'];
  const { duts } = await dryRun(workspace, testbed, ...filters, '--allow', 'reboot');
  expect(duts.map(({ name, changes, heldBack }) => [name, formsOf(changes), heldBack])).toEqual([
    [
      'a',
      ['run-mark', 'ssl-profile', 'spare-server', 'reboot', 'saved-config'],
      [{ flags: ['--slow'], journeys: ['Certz-X13'] }],
    ],
    ['c', ['run-mark'], []],
  ]);
});

test("a testbed's text stays text, and its secrets are masked", async () => {
  const workspace = new Workspace();
  workspace.env.AAA_KEY = 'key-of-the-aaa-server';
  const text = `login ${LAB.password} \${AAA_KEY}\u001b[2J\n\`\`\`\n# Approved <script>`;
  const profile = { aaaOutage: { create: [{ do: 'gnmi-cli', text }], remove: [] } };
  const testbed = workspace.testbed({ lab: { ...LAB, profile } }, '<b>lab.yaml');
  const { output, markdown, json } = await dryRun(workspace, testbed, '--journey', 'acctz-10.1');
  for (const result of [output, markdown, json]) {
    expect(result).toContain('login *** ***');
    expect(result).not.toContain('\u001b');
  }
  expect(markdown.split('\n').filter((line) => /```|<[bs]/.test(line))).toEqual([
    '      | ```',
    '      | # Approved <script>',
  ]);
});

test("a user's journey is listed with what it declares, and held to declaring nothing", async () => {
  const workspace = new Workspace();
  const journeyFiles = [undefined, ['Sets the banner.'], []].map((changes, index) =>
    workspace.write(
      `own-${index}.js`,
      `import { journey, may } from 'gnsi-conformance';
      const row = may('own.row', 'It takes an account.', 'none');
      const info = { title: 'Own', requirements: [row], changes: ${JSON.stringify(changes)} };
      export default journey('Own-${index}', info, async ({ accounts, check }) => {
        check(row).observe((await accounts.create()).username);
      });`,
    ),
  );
  workspace.write('testbed.yaml', stringify({ version: 1, journeyFiles, duts: { lab: { embedded: {} } } }));
  const { duts } = await dryRun(workspace, 'testbed.yaml', '--journey', 'own-*');
  expect(duts[0]!.changes.filter(({ kind }) => kind === 'own')).toMatchObject([
    { journeys: ['Own-1'], steps: [{ text: 'Sets the banner.' }] },
    { journeys: ['Own-0'], title: 'Undeclared changes' },
  ]);
  await workspace.cli('run', 'testbed.yaml', '--journey', 'own-*');
  expect(workspace.report().duts[0]!.journeys.map(({ verdict }) => verdict)).toEqual(['observed', 'observed', 'error']);
});

test.for([['--certify'], ['--baseline', 'report.json'], ['missing.yaml']])(
  'a dry run with %s is a usage error',
  async (args) => {
    const workspace = new Workspace();
    expect((await workspace.cli('run', '--dry-run', ...args)).code).toBe(2);
    expect(readdirSync(workspace.folder)).toEqual([]);
  },
);

test("explain shows a journey's changes", async () => {
  const { output } = await new Workspace().cli('explain', 'acctz-x9');
  expect(output).toContain('Reboots (--allow reboot)');
});
