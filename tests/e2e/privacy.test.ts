// Who gets to see a credential, and whose records a report shows.
import { readdirSync } from 'node:fs';
import { createSecureServer } from 'node:http2';
import { setTimeout as delay } from 'node:timers/promises';
import { create } from '@bufbuild/protobuf';
import { expect, test } from 'vitest';
import { JumpHost } from '../../harness/clients/ssh/jump-host.js';
import { httpsRequest } from '../../harness/clients/web/https.js';
import { pathzContent, POLICY_SERVICES } from '../../harness/dut/policies.js';
import { newRoot, newTlsKey } from '../../harness/pki/x509.js';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { Action, AuthorizationPolicySchema, Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { Server } from '../certz/tools/server.js';
import { handleOn, listen, routerFixture } from '../support/device.js';
import { checksIn, requirementsWith, Workspace } from '../support/workspace.js';

const TYPING_PAUSE_MS = 50;

/** A TLS server with a certificate of its own, which keeps the headers of each request. */
async function stranger() {
  const { pem, key } = await newRoot(await newTlsKey('ecdsa-p256'), { commonName: 'stranger' });
  const requests: object[] = [];
  const server = createSecureServer({ cert: pem, key: key.pem, allowHTTP1: true }, (request, response) => {
    requests.push(request.headers);
    response.end();
  });
  return { ...(await listen((socket) => server.emit('connection', socket))), requests, pem };
}

function unverified(entry: DutEntry): DutEntry {
  return { ...entry, grpc: { ...entry.grpc, tls: { verify: false } } };
}

test('what a testbed trusts on the management port gives a spare port no password', async () => {
  const { port, requests, pem } = await stranger();
  for (const tls of [false, { verify: false }, { ca: pem, serverName: 'stranger' }] as const) {
    const dut = handleOn({ host: '127.0.0.1', username: 'u', password: 'p', grpc: { port, tls } });
    const call = new Server(dut, 'lab', port, 'spare')
      .connect({ identity: undefined })
      .call(gNMI.method.capabilities, {});
    await expect(call).rejects.toThrow('not one that the device is known to have');
  }
  expect(requests).toEqual([]);
});

test('HTTPS, SSH, NETCONF and a jump host stop at an unknown peer', async () => {
  const [{ port, requests }, { dut, entry }, other] = await Promise.all([stranger(), routerFixture(), routerFixture()]);
  const login = dut.config.login!;
  await expect(httpsRequest({ ...dut.config.https!, port }, login, { path: '/' }, dut)).rejects.toThrow(/certificate/);
  expect(requests).toEqual([]);

  const misled = handleOn({
    ...entry,
    ssh: { ...entry.ssh, port: other.entry.ssh!.port },
    netconf: { ...entry.netconf, port: other.entry.netconf!.port },
  });
  await expect(misled.ssh.tryLogIn(login)).rejects.toThrow('host key');
  await expect(misled.netconf.admin()).rejects.toThrow('host key');
  await expect(JumpHost.open({ ...misled.config.ssh, credential: login }, misled)).rejects.toThrow('host key');
});

test('a stranger on the spare port fails nothing, and a device that ignores the binding does', async () => {
  const workspace = new Workspace();
  const [{ port, requests }, { dut, entry }, faulty] = await Promise.all([
    stranger(),
    routerFixture(),
    routerFixture({ faults: ['certz.profile.bind'] }),
  ]);
  const servers = dut.profile.certz.servers.map((server) => ({ ...server, reachAt: port }));
  const testbed = workspace.testbed({
    taken: unverified({ ...entry, profile: { certz: { servers } } }),
    deaf: unverified(faulty.entry),
  });
  await workspace.cli('run', testbed, '--journey', 'Certz-1.1');
  const report = workspace.report();
  const misses = checksIn(report).filter(({ verdict }) => ['fail', 'warn', 'error'].includes(verdict));
  expect(misses.map(({ dut, requirement }) => `${dut} ${requirement}`)).toEqual(['deaf certz.profile.bind']);
  expect(JSON.stringify(report.duts[0])).toContain('is taken by something that listened there before');
  expect(requests).toEqual([]);
});

test("no report shows what an operator types under the tester's name, and the journey's records stay whole", async () => {
  const workspace = new Workspace();
  const { dut, entry } = await routerFixture({ faults: ['acctz.session.ip-proto'] });
  const operator = await dut.ssh.logIn(dut.config.login!);
  const profile = { accounts: { admin: false, restricted: false } };
  const run = workspace.start('run', workspace.testbed({ shared: { ...entry, profile } }), '--journey', 'ACCTZ-3.1');
  while (run.child.exitCode === null) {
    await operator.exec('show version | exclude of-the-operator');
    await Promise.race([run.ended, delay(TYPING_PAUSE_MS)]);
  }

  expect(requirementsWith('fail', workspace.report())).toEqual(['acctz.session.ip-proto']);
  const files = readdirSync(workspace.path('reports'), { withFileTypes: true }).filter((file) => file.isFile());
  const texts = [(await run.ended).output, ...files.map(({ name }) => workspace.read(`reports/${name}`))];
  expect(texts.filter((text) => text.includes('of-the-operator'))).toEqual([]);
  const exchange = workspace
    .report()
    .duts[0]!.journeys[0]!.exchange!.map(({ text }) => text)
    .join('\n');
  expect(exchange).toMatch(/identity: "admin".*cmd: "show"/);
  expect(exchange).toContain('the rest is withheld');
});

test("no report shows the operator's policies, on which test policies are built", async () => {
  const workspace = new Workspace();
  const { dut, entry } = await routerFixture({ faults: ['authz.get.round-trip', 'pathz.get.round-trip'] });
  const everything = { path: { elem: [] }, action: Action.PERMIT };
  const rules = ['admin', 'of-the-operator'].flatMap((user) =>
    [Mode.READ, Mode.WRITE].map((mode) => ({
      ...everything,
      mode,
      id: `${user}-${mode}`,
      principal: { case: 'user' as const, value: user },
    })),
  );
  const contents = {
    authz: JSON.stringify({
      name: 'ops',
      allow_rules: [{ name: 'all' }, { name: 'noc', source: { principals: ['of-the-operator'] } }],
    }),
    pathz: pathzContent(create(AuthorizationPolicySchema, { rules })),
  };
  for (const service of Object.values(POLICY_SERVICES))
    await (await service.stage(dut, { version: 'ops', createdOn: '1', content: contents[service.name] })).finalize();

  const journeys = ['Authz-3', 'Pathz-1'].flatMap((id) => ['--journey', id]);
  await workspace.cli('run', workspace.testbed({ lab: entry }), ...journeys, '--allow', 'policies');
  expect(requirementsWith('fail', workspace.report())).toEqual(
    expect.arrayContaining(['authz.get.round-trip', 'pathz.get.round-trip']),
  );
  expect(workspace.read('reports/report.json').match(/.*of-the-operator.*/g)).toBeNull();
});
