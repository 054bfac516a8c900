import type { ExchangeEvent } from '../clients/common/exchange.js';
import type { DeviceIdentity } from '../dut/identity.js';
import type { Fingerprint } from '../fingerprint/result.js';
import type { RunOptions } from '../judging/options.js';
import type { JourneyResult } from '../results/model.js';
import type { DutEntry } from '../testbed/schema.js';

export interface DutPlan {
  name: string;
  entry: DutEntry;
  /** Ids, in running order. */
  journeys: string[];
  options: RunOptions;
  /** A requirement. Once a journey has found it unmet, the others are skipped. */
  until?: string;
  /** Where the log of its container is kept if anything fails. */
  logPath?: string;
  despiteLeftovers?: boolean;
  /** Whether the device is read before and after the run, and compared. */
  isFingerprinted?: boolean;
}

/** Plain data, because it crosses into the worker thread. */
export interface RunPlan {
  duts: DutPlan[];
  journeyFiles: string[];
  /** How many DUTs run side by side. */
  jobs: number;
  /** Whether the exchange with each device is sent as news. */
  verbose: boolean;
}

/** What happens on a DUT between two results. */
export type News = { dut: string; /** Absent before the first. */ journey?: string | undefined } & (
  { notice: string } | { event: ExchangeEvent }
);

/** What is known of a DUT only once it has been reached. */
export interface DutFacts {
  device?: DeviceIdentity;
  /** A device that the run starts may bring a profile of its own. */
  lacks?: readonly string[];
  /** Comes with the last journey. */
  fingerprint?: Fingerprint;
}

/** What a test hands to the reporter. */
export interface Outcome extends DutFacts {
  dut: string;
  journey: JourneyResult;
}

/** What the thread may prepare before it has its plan. */
export interface WarmUp {
  startsRouter: boolean;
}

export type ToWorker = RunPlan | 'interrupt';
/** After `done` the thread only stops its routers, while the reports are written. */
export type FromWorker = { outcome: Outcome } | { news: News } | { error: string } | 'done' | 'closed';

declare module '@vitest/runner' {
  interface TaskMeta {
    outcome?: Outcome;
  }
}
