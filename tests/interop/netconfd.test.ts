import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { expect, test, vi } from 'vitest';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { unusedPort } from '../support/device.js';
import { startSshd } from '../support/openssh.js';
import { describeWith, PEERS, YANG_MODULES } from '../support/peers.js';
import { PATIENCE, requirementsWith, Workspace } from '../support/workspace.js';

/** It only stores data, so it has no point until one is configured. */
const STARTUP = `<config xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <points xmlns="urn:ietf:params:xml:ns:yang:ietf-sampled-streaming"><name>chip</name></points>
</config>`;

async function startNetconfd(workspace: Workspace, flags: readonly string[]) {
  const [port, socket, key] = [await unusedPort(), workspace.path('ncx.sock'), await SshKeyPair.generate('ed25519')];
  const netconfd = workspace.spawn('/usr/sbin/netconfd', [
    `--modpath=${YANG_MODULES}:/usr/share/yuma/modules`,
    '--module=ietf-6tisch-symmetric-keying',
    '--module=ietf-sampled-streaming',
    `--startup=${workspace.write('startup.xml', STARTUP)}`,
    `--superuser=${userInfo().username}`,
    `--port=${port}`,
    `--ncxserver-sockname=${socket}`,
    ...flags,
  ]);
  await vi.waitUntil(() => existsSync(socket) || netconfd.child.exitCode !== null, PATIENCE);
  if (netconfd.child.exitCode !== null) throw new Error(netconfd.outputSoFar());
  const settings = [
    `AuthorizedKeysFile ${workspace.write('authorized', `${key.line}\n`)}`,
    `Subsystem netconf /usr/sbin/netconf-subsystem --ncxserver-sockname=${port}@${socket}`,
  ];
  const { host, username, hostKey } = await startSshd(workspace, settings, undefined, port);
  return {
    host,
    // It has no gRPC, and these journeys dial none.
    grpc: { metadataLogin: false, port },
    netconf: { port, username, key: workspace.write('id', key.privateText), hostKeys: [hostKey.line] },
    sampling: { collector: host },
    // It will never publish a stream-format.
    profile: { deadlines: { settle: 0.5 } },
  };
}

describeWith([PEERS.netconfd, PEERS.sshd, PEERS.yang], "Debian's netconfd", () => {
  test.for([[['--target=running']], [['--target=candidate', '--protocols=netconf1.0']]] as const)(
    'with %j shows its known faults, and no error',
    async ([flags]) => {
      const workspace = new Workspace();
      const testbed = workspace.testbed({ netconfd: await startNetconfd(workspace, flags) });
      const journeys = ['sixtisch-*', 'sampling-*', 'keystore-1'].map((pattern) => `--journey=${pattern}`);
      const { code, output } = await workspace.cli('run', testbed, ...journeys, '--allow', 'network-keys');
      const report = workspace.report();
      expect(requirementsWith('error', report), output).toEqual([]);
      expect(output).not.toContain('The undo failed');
      expect(requirementsWith('fail', report), output).toEqual(['sampling.filter.when-false']);
      expect(requirementsWith('warn', report).sort()).toEqual([
        'sampling.points.listed',
        'sampling.points.minimum',
        'sixtisch.index.zero',
        'sixtisch.install.key-not-echoed',
        'sixtisch.secret.write-only',
      ]);
      expect(requirementsWith('pass', report)).toEqual(
        expect.arrayContaining([
          'sixtisch.module.announced',
          'sixtisch.error.tags',
          'sampling.sampler.invalid-refused',
        ]),
      );
      expect(output).toContain('the device does not announce ietf-keystore');
      expect(workspace.read('reports/report.json')).not.toMatch(/(secKey|newKey)[^<>]*>[\w+/]{8}/);
      expect(code).toBe(1);
    },
  );
});
