import { expect, test } from 'vitest';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { routerFixture, unusedPort } from '../support/device.js';
import { expectForetold, foretell } from '../support/forecast.js';
import { routerInUse } from '../support/snapshot.js';
import { Workspace } from '../support/workspace.js';

/** With this layout, gNMI's port has no gNSI. */
async function routerWithoutGnsi() {
  const { entry } = await routerFixture({ variations: ['service-layout'] });
  return { ...entry, grpc: { ...entry.grpc, gnsi: {} } };
}

test('doctor finds a sound router well, foretells what is skipped, and changes nothing', async () => {
  const workspace = new Workspace();
  const { entry, snapshot } = await routerInUse();
  const before = await snapshot();
  const { code, output } = await workspace.cli('doctor', workspace.testbed({ lab: entry }), '--allow', 'policies');
  expect(code, output).toBe(0);
  expect(output).toMatch(/ok +clock .*ok +pathz .*ok +CLI /s);
  expect(output).toMatch(/^ +\d+ {2}needs --allow reboot.*authz 2/m);
  expect(output).toMatch(/^ +2 {2}the device has an authz policy. Remove it for one run \(authz 2\)/m);
  expect(output).toMatch(/assumes that:\n +\d+ {2}the device takes /);
  expect(output).toMatch(/^ {2}certz +\d+ of \d+ MUST rows judged/m);
  expect(await snapshot()).toEqual(before);
});

test('doctor names each mistake, and the lines that would mend it', async () => {
  const workspace = new Workspace();
  const other = await routerFixture();
  const spoiled = async (spoil: (entry: DutEntry) => object) => {
    const { entry } = await routerFixture();
    return { ...entry, ...spoil(entry) };
  };
  const closed = await unusedPort();
  const testbed = workspace.testbed({
    port: await spoiled(({ grpc }) => ({
      grpc: { ...grpc, port: closed },
      profile: { remedies: { grpc: ['grpc enable'] } },
    })),
    plaintext: await spoiled(({ grpc }) => ({ grpc: { ...grpc, tls: false } })),
    ca: await spoiled(({ grpc }) => ({ grpc: { ...grpc, tls: other.entry.grpc!.tls } })),
    password: await spoiled(() => ({ password: 'not-the-password' })),
    off: { ...(await routerWithoutGnsi()), profile: { remedies: { authz: ['service authz'] } } },
  });
  const { code, output } = await workspace.cli('doctor', testbed);
  const about = (dut: string) => output.split(/^(?=\w+ \()/m).find((part) => part.startsWith(`${dut} (`));
  expect(about('port')).toMatch(/problem +gNMI .*connection was refused.*Check the port.*\n.*\n +grpc enable\n/);
  expect(about('plaintext')).toMatch(/problem +gNMI .*If the port uses TLS/);
  expect(about('ca')).toMatch(/problem +gNMI .*certificate is not trusted/);
  expect(about('password')).toMatch(/problem +gNMI .*Check the username and password/);
  expect(about('password')).not.toContain('CLI');
  expect(about('off')).toMatch(
    /problem +gNSI .*switched off.*service authz.*rests on pathz.service.available.*pathz +0 of/s,
  );
  expect(output).not.toContain('not-the-password');
  expect(code).toBe(3);
});

test('doctor foretells the rows that a run judges on a bare device, and on one that lacks RPCs', async () => {
  const workspace = new Workspace();
  const { entry } = await routerFixture({ variations: ['no-clock'] });
  const absent = [
    'authz.service.rpcs:get',
    'authz.service.rpcs:probe',
    'pathz.service.rpcs:probe',
    'certz.service.rpcs:get-profile-list',
    'credentialz.service.rpcs:get-public-keys',
  ];
  const testbed = workspace.testbed({
    bare: {
      ...entry,
      console: undefined,
      sampling: undefined,
      addressTranslation: true,
      profile: {
        gnsiVersion: '1.6.0',
        certz: { servers: [] },
        accounts: { admin: false, restricted: false },
        escalation: false,
      },
    },
    lacking: { embedded: { faults: absent }, profile: { lacks: ['acctz', 'keychain', 'netconf'] } },
  });
  const flags = ['--allow', 'policies,host-keys'];
  const forecast = await foretell(workspace, testbed, ...flags);
  await workspace.cli('run', testbed, ...flags);
  expectForetold(forecast, workspace.report());

  const [bare, lacking] = forecast.duts.map(({ diagnoses }) =>
    diagnoses.map(({ status, topic, text }) => `${status} ${topic} ${text}`).join('\n'),
  );
  expect(bare).toMatch(/^note clock /m);
  expect(lacking).toMatch(/^note authz lacks Get, Probe, which fails authz.service.rpcs/m);
  expect(lacking).toMatch(/^note certz lacks GetProfileList.*AddProfile .*inferred from DeleteProfile/m);
});

test('a missing gNMI or service is a note, and a device that is thrown away has every consent', async () => {
  const workspace = new Workspace();
  const { entry } = await routerFixture();
  const profile = { accounting: { grpc: ['gnsi'] } };
  const testbed = workspace.testbed({
    closed: { ...entry, grpc: { ...entry.grpc, gnmi: { port: await unusedPort() } }, profile },
    partial: { embedded: { faults: ['acctz.service.available', 'pathz.service.available'] } },
  });
  const [closed, partial] = (await foretell(workspace, testbed)).duts;
  const about = (topic: string, dut = partial) => dut?.diagnoses.find((diagnosis) => diagnosis.topic === topic);
  expect(about('gNMI', closed)).toMatchObject({
    status: 'note',
    text: expect.stringContaining('is not there') as string,
  });
  expect(closed?.forecast?.requirements).toContainEqual({
    id: 'authz.rotate.concurrent-unavailable',
    outlook: 'judged-in-part',
  });
  expect(closed?.allow).toEqual([]);
  expect(about('acctz')).toEqual({ ...about('pathz'), status: 'note', topic: 'acctz', gap: 'acctz' });
  expect(partial?.forecast?.gaps.map(({ restsOn }) => restsOn)).toEqual([
    'acctz.service.available',
    'pathz.service.available',
  ]);
});

test('a run skips a service that the device lacks, and says so once', async () => {
  const workspace = new Workspace();
  const { code, output } = await workspace.cli(
    'run',
    workspace.testbed({ lab: await routerWithoutGnsi() }),
    '--journey',
    'certz-*',
  );
  expect(output.match(/^SKIP.*/gm)).toEqual([expect.stringContaining('UNIMPLEMENTED throughout certz')]);
  expect(output).toMatch(
    /^ +\d+ {2}it rests on certz.service.available: the device answers UNIMPLEMENTED.*\(certz \d+\)$/m,
  );
  expect(output).toContain('No MUST row was judged on lab.');
  expect(code).toBe(3);
});

test('a rate limit that the profile does not declare is an error with its cure, and no failure', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    lab: { embedded: { variations: ['rate-limited'] }, profile: { limits: { rpcsPerMinute: false } } },
  });
  const { code, output } = await workspace.cli('run', testbed, '--journey', 'authz-1.4', '--allow', 'policies');
  expect(output).toContain('set profile.limits.rpcsPerMinute');
  expect(code).toBe(3);
});

test('doctor suggests enforcing roles only where a restricted account was not denied', async () => {
  const workspace = new Workspace();
  const { entry, accounts } = await routerFixture();
  const profile = { remedies: { roles: [{ line: 'aaa local', replaces: 'TACACS+' }] } };
  const restrictedTo = async (kind: 'admin' | 'restricted') => {
    const { username, password } = await accounts.obtain(kind);
    const testbed = workspace.testbed({ lab: { ...entry, profile, accounts: { restricted: { username, password } } } });
    return (await workspace.cli('doctor', testbed, '--journey', 'ACCTZ-3.1')).output;
  };
  expect(await restrictedTo('restricted')).not.toContain('aaa local');
  expect(await restrictedTo('admin')).toMatch(/note +roles +do not deny.*Mind that "aaa local" replaces TACACS\+/s);
});
