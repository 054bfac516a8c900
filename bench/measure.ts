import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { stringify } from 'yaml';
import { DIST_ROOT } from '../harness/support/package.js';
import type { DutEntry } from '../harness/testbed/schema.js';

export interface Measurement {
  seconds: number;
  peakMegabytes: number;
}

/** Times the whole process of one command, which has to end with exit code 0. */
export async function measure(args: readonly string[], duts?: readonly DutEntry[]): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), 'gnsi-bench-'));
  const [testbed, peakFile] = [join(folder, 'testbed.yaml'), join(folder, 'peak')];
  try {
    const named = Object.fromEntries(duts?.map((dut, index) => [`dut${index + 1}`, dut]) ?? []);
    writeFileSync(testbed, stringify({ version: 1, duts: named }, { aliasDuplicateObjects: false }));
    const preload = ['--import', new URL('peak-memory.js', import.meta.url).href];
    const command = [join(DIST_ROOT, 'harness', 'cli', 'main.js'), ...args, ...(duts ? [testbed] : [])];
    const env = { ...process.env, BENCH_PEAK_FILE: peakFile, GNSI_CONFORMANCE_STATE_DIR: folder };
    const started = performance.now();
    await promisify(execFile)(process.execPath, [...preload, ...command], { cwd: folder, env, maxBuffer: Infinity });
    const seconds = (performance.now() - started) / 1000;
    return { seconds, peakMegabytes: Number(readFileSync(peakFile, 'utf8')) / 1024 };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
