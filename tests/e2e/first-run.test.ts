// What a user meets who points a bare testbed at a device with habits.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { listen, routerFixture } from '../support/device.js';
import { requirementsWith, Workspace } from '../support/workspace.js';

test('the YAML that doctor prints is all that such a device needs', async () => {
  const workspace = new Workspace();
  const variations = ['habit:gnmi-target', 'habit:ssh-rate', 'translated-address'];
  const { entry } = await routerFixture({ variations });
  let reference: DutEntry = {
    ...entry,
    addressTranslation: undefined,
    grpc: { ...entry.grpc, target: undefined },
    profile: { cli: { prompt: '^other> $' } },
  };
  async function doctor() {
    const { code, stdout } = await workspace.cli('doctor', workspace.testbed({ reference }), '--journey', 'ACCTZ-4.1');
    const learnt = (parse(/^duts:\n( .*\n)+/m.exec(stdout)![0]) as { duts: { reference: DutEntry } }).duts.reference;
    reference = {
      ...reference,
      ...learnt,
      grpc: { ...reference.grpc, ...learnt.grpc },
      profile: { ...reference.profile, ...learnt.profile },
    };
    return { code, stdout, learnt };
  }

  const first = await doctor();
  expect(first.stdout).toMatch(/problem +gNMI .*the prefix has to name the target.*Set grpc.target to reference/);
  expect(first.code).toBe(3);
  expect(first.learnt).toMatchObject({ addressTranslation: true, grpc: { target: 'reference' } });
  expect('reference# ').toMatch(new RegExp(first.learnt.profile!.cli!.prompt!));

  const second = await doctor();
  expect(second.code, second.stdout).toBe(0);
  expect(second.stdout).toMatch(/ok +CLI /);
  expect(second.learnt.profile?.gnmi).toEqual({
    configType: 'ALL',
    stateType: 'ALL',
    getEncoding: 'JSON_IETF',
    subscribeEncoding: 'PROTO',
  });
});

test('a port forward that the testbed does not declare is an error that names the setting, unless it is ruled out', async () => {
  const workspace = new Workspace();
  const forwarded = async (addressTranslation?: false) => ({
    ...(await routerFixture({ variations: ['translated-address'] })).entry,
    addressTranslation,
  });
  const testbed = workspace.testbed({ silent: await forwarded(), denying: await forwarded(false) });
  const { output } = await workspace.cli('run', testbed, '--journey', 'ACCTZ-3.1');
  const report = workspace.report();
  const [silent, denying] = report.duts.map((dut) => ({ ...report, duts: [dut] }));
  expect(output).toContain('set addressTranslation to true');
  expect(requirementsWith('fail', silent!)).toEqual([]);
  expect(requirementsWith('error', silent!)).toContain('acctz.session.remote-port');
  expect(requirementsWith('fail', denying!)).toContain('acctz.session.remote-port');
});

test('--verbose streams the exchange without a secret, and a long wait says what it is for', async () => {
  const workspace = new Workspace();
  const { entry } = await routerFixture();
  const lab = {
    ...entry,
    console: { port: (await listen(() => undefined)).port },
    profile: { deadlines: { prompt: 6 } },
  };
  const { stdout, output } = await workspace.cli(
    'run',
    workspace.testbed({ lab }),
    '--verbose',
    '--journey',
    'ACCTZ-9.1',
    '--journey',
    'ACCTZ-X7',
  );
  expect(output).toMatch(/^lab ACCTZ-9.1 [\d.]+ > SSH to \S+ enable$/m);
  expect(output).toMatch(/^lab ACCTZ-9.1 [\d.]+ < \/gnsi.acctz.*RecordSubscribe/m);
  // The secret of "enable" is the testbed's password.
  expect(output).toMatch(/^lab ACCTZ-9.1 [\d.]+ > SSH to \S+ \*\*\*$/m);
  expect(output).not.toContain(entry.password);
  expect(output).toMatch(/^\.\.\. +lab ACCTZ-X7: waiting for the login prompt over Console at .* of at most 6 s\)$/m);
  expect(stdout).not.toMatch(/ > |^\.\.\./m);
});
