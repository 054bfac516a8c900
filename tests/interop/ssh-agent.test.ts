import { existsSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { routerFixture } from '../support/device.js';
import { describeWith, PEERS } from '../support/peers.js';
import { PATIENCE, Workspace } from '../support/workspace.js';

describeWith([PEERS.ssh], "OpenSSH's agent", () => {
  test("logs the testbed's account in, once it has the key", async () => {
    const workspace = new Workspace();
    const { entry } = await routerFixture({ variations: ['habit:own-key'] });
    const { key, ...ssh } = entry.ssh!;
    const testbed = workspace.testbed({ lab: { ...entry, ssh: { ...ssh, agent: true } } });
    const doctor = async () => (await workspace.cli('doctor', testbed, '--journey', 'ACCTZ-4.1')).output;

    delete workspace.env.SSH_AUTH_SOCK;
    expect(await doctor()).toContain('ssh.agent is true, but SSH_AUTH_SOCK is not set');
    const socket = (workspace.env.SSH_AUTH_SOCK = workspace.path('agent'));
    workspace.spawn('ssh-agent', ['-D', '-a', socket]);
    await vi.waitUntil(() => existsSync(socket), PATIENCE);
    expect(await doctor()).toMatch(/problem +CLI .*by publickey was refused. Check the username and key/);
    await workspace.tool('ssh-add', [workspace.write('id', key!)]);
    expect(await doctor()).toMatch(/ok +CLI .*ok +NETCONF /s);
  });
});
