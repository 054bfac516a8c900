import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { PATIENCE } from './workspace.js';

const CONFIG = `[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "file"
[containers]
default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]
log_driver = "k8s-file"
`;

/** A private engine that pulls nothing. It has the reference router's image, built on the node that runs the tests. */
export async function startPodman() {
  const folder = mkdtempSync(join(tmpdir(), 'gnsi-podman-'));
  const socket = join(folder, 'podman.sock');
  const env = { ...process.env, CONTAINERS_CONF: join(folder, 'containers.conf') };
  writeFileSync(env.CONTAINERS_CONF, CONFIG);
  const store = ['--root', join(folder, 'store'), '--runroot', join(folder, 'run'), '--storage-driver', 'vfs'];
  const podman = (...args: string[]) =>
    execFileSync('podman', [...store, ...args], { env, encoding: 'utf8', stdio: 'pipe' });

  const node = realpathSync(process.execPath);
  const libraries = execFileSync('ldd', [node], { encoding: 'utf8' }).match(/\/\S+/g) ?? [];
  const archive = join(folder, 'base.tar');
  execFileSync('tar', ['-chf', archive, '--no-recursion', '/tmp', node, ...libraries], { stdio: 'pipe' });
  podman('import', '--change', `ENV PATH=${join(node, '..')}`, archive, 'localhost/node-only');
  podman(
    'build',
    '--pull=never',
    '--layers=false',
    '--build-arg',
    'BASE=localhost/node-only',
    '--tag',
    'gnsi-conformance-router',
    '.',
  );

  const service = spawn('podman', [...store, 'system', 'service', '--time=0', `unix://${socket}`], {
    env,
    stdio: 'ignore',
  });
  await vi.waitUntil(() => existsSync(socket), PATIENCE);
  return {
    env: {
      DOCKER_HOST: `unix://${socket}`,
      // The reaper's image would have to be pulled.
      TESTCONTAINERS_RYUK_DISABLED: 'true',
      TESTCONTAINERS_HOST_OVERRIDE: '127.0.0.1',
    },
    containers: () => podman('ps', '--all', '--quiet').split('\n').filter(Boolean),
    /** Of the containers that run, as in "127.0.0.1:40001->22/tcp". */
    publishedPorts: () =>
      podman('ps', '--format', '{{.Ports}}')
        .split(/[,\s]+/)
        .filter((entry) => entry.includes('->')),
    async stop() {
      podman('rm', '--all', '--force', '--time=0');
      service.kill();
      await once(service, 'exit');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
