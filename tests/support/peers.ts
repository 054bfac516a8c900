import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe } from 'vitest';

/** Tests against programs that we did not write. They are skipped if one is missing, except under .ci/run. */
export function describeWith(probes: readonly string[], name: string, tests: () => void) {
  const missing = probes.filter((probe) => spawnSync('sh', ['-c', probe], { stdio: 'ignore' }).status !== 0);
  if (missing.length > 0 && process.env.GNSI_REQUIRE_PEERS)
    throw new Error(`a peer is missing: "${missing.join('", "')}" failed`);
  describe.skipIf(missing.length > 0)(name, tests);
}

export const SSHD = '/usr/sbin/sshd';

export const CHROMIUM = '/usr/bin/chromium';

export const GRPCURL = process.env.GNSI_GRPCURL ?? 'grpcurl';

/** A Python that has pygnmi. */
export const PYGNMI_PYTHON = process.env.GNSI_PYGNMI_PYTHON ?? 'python3';

/** The two draft modules, which are not ours to include. */
export const YANG_MODULES = resolve('../shared/yang');

export const PEERS = {
  ssh: 'command -v ssh && command -v ssh-keygen',
  // As root, sshd needs its privilege separation folder.
  sshd: `test -x ${SSHD} && { test "$(id -u)" != 0 || test -d /run/sshd; }`,
  openssl: 'command -v openssl',
  grpcio: '/usr/bin/python3 -c "import grpc, google.protobuf" && command -v protoc',
  grpcurl: `command -v '${GRPCURL}'`,
  pygnmi: `'${PYGNMI_PYTHON}' -c "import pygnmi"`,
  chromium: `test -x ${CHROMIUM}`,
  // Rootless podman needs a set-up of its own.
  podman: 'command -v podman && command -v runc && test "$(id -u)" = 0',
  netconfd: 'test -x /usr/sbin/netconfd && test -x /usr/sbin/netconf-subsystem',
  ncclient: '/usr/bin/python3 -c "import ncclient"',
  yanglint: 'command -v yanglint',
  yang: `test -d '${YANG_MODULES}'`,
  xmllint: 'command -v xmllint',
};
