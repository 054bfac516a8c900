// The suite's only knowledge of the reference router: how to start it as a separate process.
import { isDeepStrictEqual } from 'node:util';
import { CannotJudge } from '../support/errors.js';
import type { DutEntry } from '../testbed/schema.js';
import { RouterHost } from './router-host.js';

export interface RouterSettings {
  faults?: string[];
  variations?: string[];
  listen?: string;
  grpcPort?: number;
  gribiPort?: number;
  p4rtPort?: number;
  sshPort?: number;
  consolePort?: number;
  httpsPort?: number;
  historyDepth?: number;
  backlog?: number;
  rebootSeconds?: number;
  sharesCaKey?: boolean;
}

export interface RunningRouter {
  /** Describes it as an ordinary remote DUT. */
  dut: DutEntry;
  /** The key of its CA, if `sharesCaKey` was set. */
  caKey?: string;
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
  excludes?: string[];
  isHabit?: true;
}

export interface Modifications {
  faults: FaultInfo[];
  variations: VariationInfo[];
}

let early: { settings: RouterSettings; router: Promise<RunningRouter> } | undefined;

/** Lets a router start while the caller loads its own code. The first `startRouter` with these settings gets it. */
export function startRouterEarly(settings: RouterSettings): void {
  early = { settings, router: startRouter(settings) };
  // A failure is for whoever takes it.
  early.router.catch(() => undefined);
}

export async function startRouter(settings: RouterSettings = {}): Promise<RunningRouter> {
  if (early && isDeepStrictEqual(early.settings, settings)) {
    const { router } = early;
    early = undefined;
    return router;
  }
  const host = RouterHost.acquire();
  const reply = await host.ask({ start: { faults: [], variations: [], ...settings } });
  if ('error' in reply) {
    host.release();
    throw new CannotJudge(`the reference router did not start: ${String(reply.error)}`);
  }
  const { dut, caKey, router } = reply as Pick<RunningRouter, 'dut' | 'caKey'> & { router: number };
  return { dut, caKey, exited: host.exited, stop: () => host.ask({ stop: router }).then(() => host.release()) };
}

export async function listModifications(): Promise<Modifications> {
  const host = RouterHost.acquire();
  const reply = await host.ask({ list: true });
  host.release();
  if ('error' in reply) throw new CannotJudge(`the reference router did not start: ${String(reply.error)}`);
  return reply as Modifications;
}
