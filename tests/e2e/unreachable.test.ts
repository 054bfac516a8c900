import { expect, test } from 'vitest';
import type { DutEntry } from '../../harness/testbed/schema.js';
import { listen, routerFixture, unusedPort } from '../support/device.js';
import { requirementsWith, Workspace } from '../support/workspace.js';

const silentPort = async () => (await listen(() => undefined)).port;
const impatient = { profile: { deadlines: { connect: 3, rpc: 5 } } };

const CASES: [string, RegExp, (entry: DutEntry) => object | Promise<object>][] = [
  [
    'a closed gRPC port',
    /connection was refused/,
    async ({ grpc }) => ({ grpc: { ...grpc, port: await unusedPort() } }),
  ],
  [
    'a closed SSH port',
    /SSH to .* connection was refused/,
    async ({ ssh }) => ({ ssh: { ...ssh, port: await unusedPort() } }),
  ],
  ['a wrong password', /UNAUTHENTICATED.*Check the username and password/, () => ({ password: 'not-the-password' })],
  ['an untrusted certificate', /certificate is not trusted/, ({ grpc }) => ({ grpc: { ...grpc, tls: true } })],
  [
    'a certificate for another name',
    /certificate is for another name/,
    ({ grpc }) => ({ grpc: { ...grpc, tls: { ...(grpc!.tls as object), serverName: 'other.example' } } }),
  ],
  ['plaintext against TLS', /If the port uses TLS/, ({ grpc }) => ({ grpc: { ...grpc, tls: false } })],
  ['an unknown host key', /host key .* is not known/, ({ ssh }) => ({ ssh: { port: ssh!.port } })],
  [
    'a gRPC port that never answers',
    /timed out.*did not answer the TLS handshake/,
    async ({ grpc }) => ({ ...impatient, grpc: { ...grpc, port: await silentPort() } }),
  ],
  [
    'a plaintext port that never answers',
    /timed out.*did not answer/,
    async () => ({ ...impatient, grpc: { tls: false, port: await silentPort() } }),
  ],
  [
    'an SSH port that never answers',
    /timed out.*key exchange/,
    async ({ ssh }) => ({ ...impatient, ssh: { ...ssh, port: await silentPort() } }),
  ],
];

test.for(CASES)('%s is an error that names its cause, and no failure', async ([name, cause, spoil]) => {
  const workspace = new Workspace();
  const { entry } = await routerFixture();
  const testbed = workspace.testbed({ lab: { ...entry, ...(await spoil(entry)) } });
  const { code, output } = await workspace.cli('run', testbed, '--journey', 'acctz-3.1');
  expect(output).toMatch(cause);
  expect(output).not.toMatch(/\n\s+at /);
  expect(code).toBe(3);
  for (const verdict of ['fail', 'warn']) expect(requirementsWith(verdict, workspace.report())).toEqual([]);
  // These need only gRPC.
  const passes = /SSH|host key/.test(name) ? ['acctz.service.available', 'acctz.subscribe.delivers'] : [];
  expect(requirementsWith('pass', workspace.report())).toEqual(passes);
});
