import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import type { Report } from '../../harness/results/model.js';
import { DIST_ROOT } from '../../harness/support/package.js';
import type { DutEntry } from '../../harness/testbed/schema.js';

export const CLI = join(DIST_ROOT, 'harness', 'cli', 'main.js');
export const PATIENCE = { timeout: 60_000, interval: 10 };

export interface Ended {
  code: number | null;
  stdout: string;
  /** Standard output and standard error together. */
  output: string;
}

export interface Running {
  child: ChildProcess;
  ended: Promise<Ended>;
  outputSoFar(): string;
}

/** A temporary folder in which a test runs programs. It and they are gone when the test ends. */
export class Workspace {
  readonly folder = mkdtempSync(join(tmpdir(), 'gnsi-test-'));
  readonly env: NodeJS.ProcessEnv = {
    ...process.env,
    HOME: this.folder,
    GNSI_CONFORMANCE_STATE_DIR: this.path('state'),
  };
  private readonly running: Running[] = [];

  constructor() {
    onTestFinished(async () => {
      for (const { child } of this.running) child.kill('SIGKILL');
      await Promise.all(this.running.map(({ ended }) => ended));
      rmSync(this.folder, { recursive: true, force: true });
    });
  }

  path(name: string) {
    return join(this.folder, name);
  }

  bytes(name: string) {
    return readFileSync(this.path(name));
  }

  read(name: string) {
    return this.bytes(name).toString();
  }

  /** Returns the file's path. */
  write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, { mode: 0o600 });
    return this.path(name);
  }

  testbed(duts: Record<string, object>, name = 'testbed.yaml') {
    return this.write(name, stringify({ version: 1, duts }));
  }

  report(folder = 'reports') {
    return JSON.parse(this.read(join(folder, 'report.json'))) as Report;
  }

  /** The names of the restore journals in the state folder. */
  journals() {
    const folder = this.path('state');
    return existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('journal.json')) : [];
  }

  spawn(program: string, args: readonly string[], input = ''): Running {
    const child = spawn(program, args, { cwd: this.folder, env: this.env });
    let [stdout, output] = ['', ''];
    child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text: string) => (output += text));
    child.stdin.on('error', () => undefined).end(input);
    const ended = new Promise<Ended>((resolve, reject) => {
      child.once('error', reject).once('close', (code) => resolve({ code, stdout, output }));
    });
    const running = { child, ended, outputSoFar: () => output };
    this.running.push(running);
    return running;
  }

  /** Runs another program, which has to succeed, and resolves to its standard output. */
  async tool(program: string, args: readonly string[], input?: string) {
    const { code, stdout, output } = await this.spawn(program, args, input).ended;
    if (code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${String(code)}: ${output}`);
    return stdout;
  }

  start(...args: string[]) {
    return this.spawn(process.execPath, [CLI, ...args]);
  }

  cli(...args: string[]) {
    return this.start(...args).ended;
  }

  /** Starts `serve`, whose testbed is served.yaml. */
  async serve(...flags: string[]) {
    const server = this.start('serve', '--testbed-out', 'served.yaml', ...flags);
    await vi.waitUntil(() => existsSync(this.path('served.yaml')) || server.child.exitCode !== null, PATIENCE);
    if (server.child.exitCode !== null) throw new Error(server.outputSoFar());
    const { duts } = parse(this.read('served.yaml')) as { duts: { reference: DutEntry } };
    return { ...server, dut: duts.reference };
  }
}

export function checksIn({ duts }: Report) {
  return duts.flatMap(({ name, journeys }) =>
    journeys.flatMap(({ id, checks }) => checks.map((check) => ({ dut: name, journey: id, ...check }))),
  );
}

export function verdictsIn(report: Report) {
  return checksIn(report).map(
    ({ dut, journey, requirement, verdict }) => `${dut} ${journey} ${requirement} ${verdict}`,
  );
}

/** The requirements that have this verdict anywhere in a report. */
export function requirementsWith(verdict: string, report: Report) {
  const checks = checksIn(report);
  return [...new Set(checks.filter((check) => check.verdict === verdict).map(({ requirement }) => requirement))];
}
