import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { routerFixture } from '../support/device.js';
import { checksIn, Workspace } from '../support/workspace.js';

const EXAMPLE = resolve('examples/journeys/acme-2.journey.ts');

const HEAD = `import { journey, must, refusalOf, testVersion } from 'gnsi-conformance';
import { AcctzStream } from 'gnsi-conformance/proto/gnsi/acctz';
import { Authz } from 'gnsi-conformance/proto/gnsi/authz';
import { Certz } from 'gnsi-conformance/proto/gnsi/certz';
import { Credentialz } from 'gnsi-conformance/proto/gnsi/credentialz';
const row = must('acme.row', 'It holds.', 'Acme');
const upload = (principal, version = testVersion()) => ({ rotateRequest: { case: 'uploadRequest', value: { version, createdOn: 1n,
  policy: JSON.stringify({ name: 'own', allow_rules: [{ name: 'own', source: { principals: [principal] } }] }) } } });
const source = (sslProfileId) => ({ sslProfileId, rotateRequest: { case: 'certificates', value: { entities: [{ version: testVersion(), createdOn: 1n,
  entity: { case: 'existingEntity', value: { sslProfileId: 'system_default_profile', entityType: 1 } } }] } } });
`;

/** By id: what it rotates, its steps, and how it has to end. */
const JOURNEYS: Record<string, [string[], string, RegExp]> = {
  stream: [
    [],
    `const stream = dut.open(AcctzStream.method.recordSubscribe); stream.send({ timestamp: {} }); stream.halfClose();
    check(row).on(stream).equal(typeof (await stream.receive()).timestamp.seconds, 'bigint')`,
    /^pass/,
  ],
  policy: [
    ['authz'],
    `const rotation = await rotate(Authz.method.rotate, upload('admin')); await rotation.finalize();
    check(row).equal(JSON.parse((await dut.call(Authz.method.get, {})).policy).name, 'own');
    check(row).equal(await refusalOf(rotate(Authz.method.rotate, upload(7))), 'INVALID_ARGUMENT')`,
    /^pass/,
  ],
  profile: [
    ['ssl-profiles'],
    `await (await rotate(Certz.method.rotate, source(await sslProfiles.create()))).finalize(); check(row).equal(1, 1)`,
    /^pass/,
  ],
  'shut-out': [
    ['authz'],
    `await (await rotate(Authz.method.rotate, upload('another'))).finalize()`,
    /^error .*denies .* to the testbed's account/,
  ],
  'own-version': [['authz'], `await rotate(Authz.method.rotate, upload('admin', 'v1'))`, /^error .*testVersion/],
  undeclared: [[], `await rotate(Authz.method.rotate, upload('admin'))`, /^error .*has not declared/],
  unguarded: [[], `dut.open(Authz.method.rotate)`, /^error .*Use "rotate"/],
  smuggled: [
    ['authz'],
    `await (await rotate(Authz.method.rotate, upload('admin'))).send({ rotateRequest: { case: 'finalizeRotation', value: {} } })`,
    /^error .*Call "finalize"/,
  ],
  'default-profile': [
    ['ssl-profiles'],
    `await rotate(Certz.method.rotate, source('system_default_profile'))`,
    /^error .*sslProfiles.create/,
  ],
  admin: [
    ['credentials'],
    `await rotate(Credentialz.method.rotateAccountCredentials, { request: { case: 'password', value: { accounts: [{ account: 'admin' }] } } })`,
    /^error .*accounts.create/,
  ],
  host: [
    ['ssh-server'],
    `await (await rotate(Credentialz.method.rotateHostParameters, { request: { case: 'authenticationAllowed', value: { authenticationTypes: [1] } } })).finalize()`,
    /^error .*not finalized/,
  ],
};

function testbedOf(workspace: Workspace, lab: object, ids = Object.keys(JOURNEYS)) {
  const files = ids.map((id) => {
    const [rotates, body] = JOURNEYS[id]!;
    const info = `{ title: 'Own', requirements: [row], changes: [], rotates: ${JSON.stringify(rotates)} }`;
    return workspace.write(
      `${id}.mjs`,
      `${HEAD}export default journey('own-${id}', ${info}, async ({ dut, rotate, sslProfiles, check }) => { ${body} });`,
    );
  });
  return workspace.write('lab.yaml', stringify({ version: 1, journeyFiles: [EXAMPLE, ...files], duts: { lab } }));
}

const outcomesIn = (workspace: Workspace) =>
  Object.fromEntries(
    checksIn(workspace.report()).map(({ journey, verdict, reason = '' }) => [journey, `${verdict} ${reason}`]),
  );

test('own journeys stream and rotate, reach nothing that could not be put back, and leave the device as it was', async () => {
  expect(readFileSync('docs/writing-a-journey.md', 'utf8')).toContain(readFileSync(EXAMPLE, 'utf8'));
  const workspace = new Workspace();
  const { entry, dut } = await routerFixture({ variations: ['habit:known-users-only'] });
  const state = () =>
    Promise.all([dut.call(Authz.method.get, {}), dut.call(Certz.method.getProfileList, {}), dut.ssh.offeredMethods()]);
  const before = await state();
  await workspace.cli(
    'run',
    testbedOf(workspace, entry),
    '--journey',
    'own-*',
    '--journey',
    'acme-2',
    '--allow',
    'policies,ssh-server',
  );
  expect(outcomesIn(workspace)).toEqual({
    'Acme-2': 'pass ',
    ...Object.fromEntries(
      Object.entries(JOURNEYS).map(([id, [, , ending]]) => [`own-${id}`, expect.stringMatching(ending)]),
    ),
  });
  expect(await state()).toEqual(before);
  expect(workspace.journals()).toEqual([]);
});

test('a rotation that others would notice needs its consent, which list and explain tell without any password', async () => {
  const workspace = new Workspace();
  const { entry } = await routerFixture();
  await workspace.cli('run', testbedOf(workspace, entry, ['policy', 'host']), '--journey', 'own-*');
  expect(outcomesIn(workspace)).toEqual({
    'own-policy': expect.stringContaining('skip needs --allow policy-uploads') as string,
    'own-host': expect.stringContaining('skip needs --allow ssh-server') as string,
  });

  const testbed = testbedOf(workspace, { ...entry, password: '${NOT_SET}' }, ['policy']);
  expect((await workspace.cli('list', testbed)).stdout).toMatch(/ACCTZ-3.1 .*own-policy +Own\n.*MUST +acme.row/s);
  expect((await workspace.cli('explain', 'own-policy', testbed)).stdout).toContain('(--allow policies)');
  expect((await workspace.cli('explain', 'acme.row', testbed)).stdout).toContain('Journeys: own-policy');
});
