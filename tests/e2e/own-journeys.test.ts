import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { routerFixture } from '../support/device.js';
import { verdictsIn, Workspace } from '../support/workspace.js';

const EXAMPLE = resolve('examples/journeys/acme-1.journey.ts');
const HEAD = `import { journey, must, NotApplicable, refusalOf } from 'gnsi-conformance';
const row = must('acme.row', 'It holds.', 'Acme');
`;
const fileOf = (body: string, id = 'Acme-2') =>
  `${HEAD}export default journey('${id}', { title: 'Own', requirements: [row] }, async ({ dut, accounts, change, check }) => { ${body} });`;

function testbedOf(workspace: Workspace, journeyFiles: string[], dut: object = { embedded: {} }) {
  return workspace.write('lab.yaml', stringify({ version: 1, journeyFiles, duts: { lab: dut } }));
}

test('the example of the docs runs with a built-in journey, and leaves the device as it was', async () => {
  expect(readFileSync('docs/writing-a-journey.md', 'utf8')).toContain(readFileSync(EXAMPLE, 'utf8'));
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture();
  await dut.gnmi.set({ kind: 'replace', path: '/system/config/motd-banner', json: '"Mine"' });
  const testbed = testbedOf(workspace, [EXAMPLE], entry);
  expect((await workspace.cli('run', testbed, '--journey', 'acme-*', '--journey', 'ACCTZ-3.1')).code).toBe(0);
  expect(verdictsIn(workspace.report())).toEqual(
    expect.arrayContaining(['lab Acme-1 acme.banner.applied pass', 'lab ACCTZ-3.1 acctz.cmd.text pass']),
  );
  expect((await dut.gnmi.leaf('/system/config/motd-banner')).value).toBe('Mine');
});

test('own journeys fail, skip, err and take deviations as built-in ones do', async () => {
  const workspace = new Workspace();
  const bodies = {
    fail: `check(row).equal(1, 2)`,
    known: `check(row).equal(1, 2)`,
    skip: `throw new NotApplicable('not here')`,
    error: `await change({ description: 'x', steps: [], undo: [{ do: 'nothing' }] }); check(row).equal(1, 1)`,
    pass: `const ssh = await dut.ssh.logIn(await accounts.create());
      check(row).equal((await ssh.exec('show version')).exitStatus, 0);
      const steps = [{ do: 'gnmi-update', path: '/system/config/hostname', json: '"no spaces"' }];
      check(row).equal(await refusalOf(change({ description: 'x', steps, undo: [] })), 'INVALID_ARGUMENT')`,
  };
  const files = Object.entries(bodies).map(([name, body]) => workspace.write(`${name}.mjs`, fileOf(body, name)));
  const deviations = [{ requirement: 'acme.row', reason: 'Later', journeys: ['known'] }];
  const testbed = testbedOf(workspace, files, { embedded: {}, deviations });
  const { code } = await workspace.cli('run', testbed, ...Object.keys(bodies).flatMap((id) => ['--journey', id]));
  expect(verdictsIn(workspace.report())).toEqual(Object.keys(bodies).map((name) => `lab ${name} acme.row ${name}`));
  expect(code).toBe(1);
  // None of them names a need, which must not pass for a run over NETCONF alone.
  expect(workspace.report().duts[0]!.fingerprint?.outcome).toBe('left-as-found');
});

test('each bad journey file is named with its cause', async () => {
  const workspace = new Workspace();
  const sources = [HEAD, 'export default (', fileOf('', 'acctz-3.1'), fileOf('', 'two words')];
  const files = [...sources, fileOf('').replace('acme.row', 'acctz.cmd.text')].map((text, index) =>
    workspace.write(`${index}.ts`, text),
  );
  const { code, output } = await workspace.cli('run', testbedOf(workspace, [...files, 'none.ts']));
  expect(output.trim().split('\n')).toEqual(
    [
      'journeyFiles[0] exports no journey',
      'journeyFiles[1] cannot be loaded',
      'uses the id acctz-3.1, which is taken',
      'has a journey with a bad id',
      'uses the id acctz.cmd.text, which is taken',
      'none.ts, which is no file',
    ].map((text) => expect.stringContaining(text) as unknown),
  );
  expect(code).toBe(2);
});

test('refusalOf tells of an RPC that the device lacks, which then fails no built-in row', async () => {
  const workspace = new Workspace();
  const file = `import { Authz } from '${pathToFileURL(resolve('dist/proto/gen/gnsi/authz_pb.js')).href}';
${fileOf(`check(row).equal(await refusalOf(dut.call(Authz.method.get, {})), 'UNIMPLEMENTED')`)}`;
  const testbed = testbedOf(workspace, [workspace.write('own.mjs', file)], {
    embedded: { faults: ['authz.service.rpcs:get'] },
  });
  expect((await workspace.cli('run', testbed, '--journey', 'acme-*')).code).toBe(0);
  expect(verdictsIn(workspace.report())).toEqual(['lab Acme-2 acme.row pass']);
});

test.for([
  ['leaves a promise rejected', `Promise.reject(new Error('stray'))`, 'A fault in the suite itself: stray'],
  ['throws from a timer', `setTimeout(() => { throw new Error('stray'); })`, 'A fault in the suite itself: stray'],
  ['exits', `process.exit(0)`, 'process.exit unexpectedly called'],
])('a journey that %s, prints a password and leaves a timer is still undone', async ([, mischief, complaint]) => {
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture();
  const users = async () => (await dut.gnmi.read('/system/aaa/authentication/users')).value;
  const before = await users();
  const body = `const { username, password } = await accounts.create();
    console.log('printed', password);
    setInterval(() => {}, 1000);
    ${mischief!};
    await dut.ssh.logIn({ username, password });
    check(row).equal(1, 1)`;
  const testbed = testbedOf(workspace, [workspace.write('own.mjs', fileOf(body))], entry);
  const { code, output } = await workspace.cli('run', testbed, '--journey', 'acme-*');
  expect(output).toContain(complaint);
  expect(output).not.toContain('printed');
  expect(code).toBe(3);
  expect(await users()).toEqual(before);
});
