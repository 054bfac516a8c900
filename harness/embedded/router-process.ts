// The suite's only knowledge of the reference router: how to start it as a separate process.
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { CannotJudge } from '../support/errors.js';
import { DIST_ROOT } from '../support/package.js';
import type { DutEntry } from '../testbed/schema.js';

export interface RouterSettings {
  faults?: string[];
  variations?: string[];
  listen?: string;
  grpcPort?: number;
  sshPort?: number;
  consolePort?: number;
  httpsPort?: number;
  historyDepth?: number;
  backlog?: number;
}

export interface RunningRouter {
  /** Describes it as an ordinary remote DUT. */
  dut: DutEntry;
  exited: Promise<void>;
  stop(): Promise<void>;
}

export interface FaultInfo {
  name: string;
  description: string;
  alsoBreaks: string[];
}

export interface VariationInfo {
  name: string;
  description: string;
  journeys: string[];
  concedes?: Record<string, 'skip' | 'warn'>;
  skips?: string[];
}

export interface Modifications {
  faults: FaultInfo[];
  variations: VariationInfo[];
}

export async function startRouter(settings: RouterSettings = {}): Promise<RunningRouter> {
  const { reply, ...process } = await ask({ start: { faults: [], variations: [], ...settings } });
  return { dut: (reply as { dut: DutEntry }).dut, ...process };
}

export async function listModifications(): Promise<Modifications> {
  const { reply, stop } = await ask({ list: true });
  await stop();
  return reply as Modifications;
}

let spare: ChildProcess | undefined;

/** Lets the next router load its code while the caller loads its own. Returns a function that ends it if it goes unused. */
export function warmUpRouter(): () => void {
  spare = forkRouter().on('error', () => undefined);
  return () => spare?.kill();
}

function forkRouter(): ChildProcess {
  // Detached, so that Ctrl-C reaches only the suite, which still needs the router while it undoes its changes.
  return fork(join(DIST_ROOT, 'router', 'main.js'), {
    detached: true,
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
}

async function ask(request: object): Promise<{ reply: object; exited: Promise<void>; stop: () => Promise<void> }> {
  const child = spare?.connected ? spare : forkRouter();
  spare = undefined;
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  const stop = (): Promise<void> => {
    child.kill();
    return exited;
  };
  child.send(request);
  const reply = await replyOf(child);
  if (!('error' in reply)) return { reply, exited, stop };
  if (child.pid !== undefined) await stop();
  throw new CannotJudge(`the reference router did not start: ${String(reply.error)}`);
}

function replyOf(child: ChildProcess): Promise<object> {
  return new Promise((resolve) => {
    child.once('message', (message) => resolve(message as object));
    child.on('error', (error) => resolve({ error: error.message }));
    child.once('exit', (code) => resolve({ error: `it exited with code ${code ?? 'none'}` }));
  });
}
