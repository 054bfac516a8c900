// Journeys run in a thread, which dies with the process. A forked worker would go on changing the device after kill -9.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../support/errors.js';
import { DIST_ROOT } from '../support/package.js';
import type { FromWorker, News, Outcome, RunPlan, ToWorker, WarmUp } from './plan.js';

const WORKER_FILE = join(DIST_ROOT, 'harness', 'runner', 'worker.js');

export class WorkerThread {
  private static early: WorkerThread | undefined;

  private readonly worker: Worker;
  private readonly errors: string[] = [];
  private readonly ended: Promise<unknown>;

  /** Lets the next run's thread load its code while the caller loads its own. */
  static warmUp(warmUp: WarmUp): void {
    this.early ??= new WorkerThread(warmUp);
  }

  static take(): WorkerThread {
    const thread = this.early ?? new WorkerThread({ startsRouter: false });
    this.early = undefined;
    return thread;
  }

  private constructor(workerData: WarmUp) {
    // What a journey prints is not masked, so it is shown nowhere.
    this.worker = new Worker(WORKER_FILE, { workerData, stdout: true, stderr: true });
    this.ended = new Promise((resolve) => {
      this.worker.once('exit', resolve).on('message', (message) => message === 'done' && resolve(undefined));
    });
    this.worker.on('error', (error) => this.errors.push(messageOf(error)));
    // Listening would keep the process alive for a run that never comes.
    this.worker.unref();
  }

  /** Hands over each result as it comes. Resolves to any errors of the suite itself. */
  async run(
    plan: RunPlan,
    interrupt: AbortSignal,
    onResult: (outcome: Outcome) => void,
    onNews: (news: News) => void,
  ): Promise<string[]> {
    const { worker, errors } = this;
    const send = (message: ToWorker): void => worker.postMessage(message);
    const passOnInterrupt = (): void => send('interrupt');
    worker.ref();
    worker.stdout.resume();
    worker.stderr.resume();
    worker.on('message', (message: FromWorker) => {
      if (message === 'done') return;
      if (message === 'closed') void worker.terminate();
      else if ('outcome' in message) onResult(message.outcome);
      else if ('news' in message) onNews(message.news);
      else errors.push(message.error);
    });
    if (interrupt.aborted) passOnInterrupt();
    interrupt.addEventListener('abort', passOnInterrupt);
    send(plan);
    await this.ended;
    interrupt.removeEventListener('abort', passOnInterrupt);
    return errors;
  }
}
