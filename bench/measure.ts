import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { stringify } from 'yaml';
import type { DutEntry } from '../harness/testbed/schema.js';
import type { Build } from './builds.js';

export interface Measurement {
  seconds: number;
  cpuSeconds: number;
  peakMegabytes: number;
}

/** Times the whole process of one command, which has to end with exit code 0. */
export async function measure(build: Build, args: readonly string[], duts?: readonly DutEntry[]): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), 'gnsi-bench-'));
  const [testbed, usageFile] = [join(folder, 'testbed.yaml'), join(folder, 'usage.json')];
  try {
    const named = Object.fromEntries(duts?.map((dut, index) => [`dut${index + 1}`, dut]) ?? []);
    writeFileSync(testbed, stringify({ version: 1, duts: named }, { aliasDuplicateObjects: false }));
    const preload = ['--import', new URL('usage.js', import.meta.url).href];
    const command = [build, ...args, ...(duts ? [testbed] : [])];
    const env = { ...process.env, BENCH_USAGE_FILE: usageFile, GNSI_CONFORMANCE_STATE_DIR: folder };
    const started = performance.now();
    await promisify(execFile)(process.execPath, [...preload, ...command], { cwd: folder, env, maxBuffer: Infinity });
    const seconds = (performance.now() - started) / 1000;
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usageFile, 'utf8')) as NodeJS.ResourceUsage;
    return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMegabytes: maxRSS / 1024 };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
