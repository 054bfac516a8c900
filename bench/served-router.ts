import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { poll } from '../harness/support/waiting.js';
import type { DutEntry } from '../harness/testbed/schema.js';
import type { Build } from './builds.js';

/** Does the work while a build's own router is up. */
export async function whileServed<T>(build: Build, work: (dut: DutEntry) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'gnsi-bench-'));
  const testbed = join(folder, 'served.yaml');
  const server = spawn(process.execPath, [build, 'serve', '--testbed-out', testbed], { stdio: 'ignore' });
  const exited = once(server, 'exit');
  try {
    await poll(() => Promise.resolve(existsSync(testbed)), Boolean, {
      what: 'the router',
      ms: 60_000,
      longestPauseMs: 100,
    });
    const { duts } = parse(readFileSync(testbed, 'utf8')) as { duts: { reference: DutEntry } };
    return await work(duts.reference);
  } finally {
    server.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
}
