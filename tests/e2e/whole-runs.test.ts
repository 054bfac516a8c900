import { expect, test } from 'vitest';
import { idleDeclarations } from '../support/declarations.js';
import { expectForetold, foretell } from '../support/forecast.js';
import { routerInUse } from '../support/snapshot.js';
import { checksIn, verdictsIn, Workspace } from '../support/workspace.js';

const SECRET_SHAPES = {
  'a test password': /(?:[a-z][A-Z]\d[-_.+]){3}/,
  'a password hash': /\$[16]\$\w+\$/,
  'a private key': /PRIVATE KEY-----\W+\w{20}|b3BlbnNzaC1rZXktdjE|MII\w{3}IBADAN|MIGHAgEAMBMG|LS0tLS1CRUdJTi/,
};

/** The router records gRIBI, and its profile says so. */
const GRIBI_OFF = { requirement: 'acctz.grpc.gribi-off', skip: 'does-not-apply' };

function expectNoSecrets(workspace: Workspace, folder: string, password: string, output: string) {
  for (const text of [
    output,
    ...['report.json', 'report.html', 'junit.xml', 'summary.md'].map((name) => workspace.read(`${folder}/${name}`)),
  ]) {
    expect(text).not.toContain(password);
    for (const [name, shape] of Object.entries(SECRET_SHAPES)) expect(shape.exec(text)?.[0], name).toBeUndefined();
  }
}

test('a run without consent leaves no trace, and names the flag for what it skips', async () => {
  const workspace = new Workspace();
  const { entry, snapshot } = await routerInUse({ hasPolicies: false });
  const before = await snapshot();
  const testbed = workspace.testbed({ lab: entry });
  const forecast = await foretell(workspace, testbed);
  const { code, output } = await workspace.cli('run', testbed, '--strict');
  expect(code, output).toBe(0);
  expect(output).not.toContain('Left behind');
  expect(workspace.report().result).toBe('incomplete');
  expectForetold(forecast, workspace.report());
  expect(await snapshot()).toEqual(before);
  const skipped = checksIn(workspace.report()).filter(({ verdict }) => verdict === 'skip');
  expect(skipped.filter(({ reason }) => !/--allow|--slow/.test(reason ?? ''))).toMatchObject([GRIBI_OFF]);
});

test('with every consent each MUST and SHOULD that applies passes, and a second run gives the same verdicts', async () => {
  const workspace = new Workspace();
  const server = await workspace.serve();
  const forecast = await foretell(workspace, 'served.yaml', '--allow', 'all');
  for (const folder of ['first', 'second']) {
    const { code, output } = await workspace.cli(
      'run',
      'served.yaml',
      '--allow',
      'all',
      '--strict',
      '--certify',
      '--out',
      folder,
    );
    expect(code, output).toBe(0);
    expect(output).toMatch(
      /reference conforms; (\d+) of \1 MUST rows judged. Covers gNSI acctz, authz, certz, credentialz, pathz and their gRPC logins \(sec\);/,
    );
    expectNoSecrets(workspace, folder, server.dut.password!, output + server.outputSoFar());
    expect(output).toContain('verified: 72 of 72 gNSI leaves, 18 of 18 gNSI RPCs, 20 of 20 keychain leaves');
    expect(output).toContain('the trusted user CAs are replaced');
  }
  const binding = checksIn(workspace.report('first')).filter(({ level }) => ['MUST', 'SHOULD'].includes(level));
  expect(binding.filter(({ verdict }) => verdict !== 'pass')).toMatchObject([GRIBI_OFF]);
  expectForetold(forecast, workspace.report('first'));
  expect(await idleDeclarations(server.dut, workspace.report('first'))).toEqual([]);
  expect(verdictsIn(workspace.report('second'))).toEqual(verdictsIn(workspace.report('first')));
});

test.for([
  { fault: 'credentialz.password.ssh-login:rejected', journey: 'credentialz-1' },
  { fault: 'certz.tls.key-types', journey: 'certz-3.1' },
  { fault: 'credentialz.host.imported-key:rejected', journey: 'credentialz-x10' },
])('a secret that the device quotes is masked: $fault', async ({ fault, journey }) => {
  const workspace = new Workspace();
  const server = await workspace.serve('--fault', fault);
  const { output } = await workspace.cli('run', 'served.yaml', '--allow', 'all', '--journey', journey);
  expect(output).toContain('***');
  expectNoSecrets(workspace, 'reports', server.dut.password!, output + server.outputSoFar());
});
