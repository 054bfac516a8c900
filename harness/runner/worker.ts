// The thread that runs the journeys. It loads at once, and starts when it is sent its plan.
import { parentPort, workerData } from 'node:worker_threads';
import { RouterHost } from '../embedded/router-host.js';
import { startRouterEarly } from '../embedded/router-process.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import type { FromWorker, RunPlan, ToWorker, WarmUp } from './plan.js';

const interrupt = new AbortController();
const send = (message: FromWorker): void => parentPort?.postMessage(message);
const noteError = (error: unknown): void => send({ error: messageOf(error) });

// Nothing that a journey does may end the thread before its changes are undone.
process.on('uncaughtException', noteError).on('unhandledRejection', noteError);
process.exit = (code) => {
  throw new Error(`process.exit unexpectedly called with "${String(code)}"`);
};

if ((workerData as WarmUp).startsRouter) startRouterEarly({});
const loading = import('./suite.js');

async function run(plan: RunPlan): Promise<void> {
  const { runSuite } = await loading;
  for (const error of await runSuite(plan, interrupt.signal, send)) noteError(error);
}

parentPort?.on('message', (message: ToWorker) => {
  if (message === 'interrupt') interrupt.abort(new CannotJudge('the run was interrupted'));
  else
    void run(message)
      .catch(noteError)
      .then(() => send('done'))
      .then(() => RouterHost.closeAll())
      .finally(() => send('closed'));
});
