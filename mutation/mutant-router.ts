import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { RunningRouter } from '../harness/embedded/router-process.js';
import { CannotJudge } from '../harness/support/errors.js';
import { DIST_ROOT } from '../harness/support/package.js';
import type { DutEntry } from '../harness/testbed/schema.js';
import { INSTRUMENTED_ROUTER } from './mutant.js';

/** How often the code of each mutant has run, by its id. */
export type Reach = Record<string, number>;

const PULSE_MS = 1000;
const MAX_MISSED_PULSES = 15;

/** A router in a process of its own, which is killed if it spins. */
export class MutantRouter {
  private readonly death = new AbortController();
  /** Aborts once the process has gone. */
  readonly died = this.death.signal;
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private reached = new Set<string>();
  private unanswered = 0;
  private dut: DutEntry | undefined;

  /** Without an id, no mutant is on. */
  constructor(mutantId = '') {
    const router = pathToFileURL(INSTRUMENTED_ROUTER).href;
    this.child = fork(join(DIST_ROOT, 'mutation', 'mutant-process.js'), [router], {
      env: { ...process.env, __STRYKER_ACTIVE_MUTANT__: mutantId },
      execArgv: ['--max-old-space-size=512'],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.child.on('message', ({ reach, dut }: { reach?: Reach; dut?: DutEntry }) => {
      this.dut ??= dut;
      if (!reach) return;
      this.unanswered -= 1;
      for (const id of Object.keys(reach)) this.reached.add(id);
    });
    const pulse = setInterval(() => {
      if (this.unanswered < MAX_MISSED_PULSES) return this.ask();
      this.death.abort(new CannotJudge('the router spins, and was killed'));
      this.child.kill('SIGKILL');
    }, PULSE_MS);
    this.exited = once(this.child, 'exit').then(() => {
      clearInterval(pulse);
      this.death.abort(new CannotJudge('the router has crashed'));
    });
  }

  async started(): Promise<RunningRouter> {
    // Messages that arrive together would slip past `once`.
    while (!this.dut) await once(this.child, 'message', { signal: this.died });
    return { dut: this.dut, exited: this.exited, stop: () => this.stop() };
  }

  /** The mutants whose code has run since this was last asked. */
  async takeReach(): Promise<Set<string>> {
    this.ask();
    while (this.unanswered > 0) await once(this.child, 'message', { signal: this.died });
    const { reached } = this;
    this.reached = new Set();
    return reached;
  }

  stop(): Promise<void> {
    this.child.kill('SIGKILL');
    return this.exited;
  }

  private ask(): void {
    this.unanswered += 1;
    this.child.send({}, () => undefined);
  }
}
