import type { Socket } from 'node:net';
import type { Profile } from '../../platforms/schema.js';
import type { Address } from '../../support/address.js';
import type { Memory } from '../../support/memory.js';
import type { Pacer } from '../limits/pacer.js';
import type { Restraint } from '../limits/restraint.js';
import type { Coverage } from './coverage.js';
import type { Exchange } from './exchange.js';

/** The profile's deadlines, in milliseconds. */
export type Deadlines = Profile['deadlines'];

/** An indirect way to a device: connect to the entrance, then attach that socket to its destination. */
export interface Route {
  entrance: Address;
  attach(socket: Socket, destination: Address): Promise<void>;
}

/** What every client of one journey shares. */
export interface ClientContext {
  deadlines: Deadlines;
  profile: Pick<Profile, 'tlsGroups' | 'gnmi'>;
  /** Goes into the prefix of each gNMI request, whoever sends it. */
  gnmiTarget: string | undefined;
  coverage: Coverage;
  exchange: Exchange;
  pacer: Pacer;
  restraint: Restraint;
  /** Whether the device answers over gRPC. */
  isAnswering(): Promise<boolean>;
  memory: Memory;
  /** The RPCs that have given this journey a response. */
  accepted: Set<string>;
  /** Absent if the device is dialled directly. */
  route: Route | undefined;
  /** Aborts when the journey ends, which closes every connection that it left open. */
  signal: AbortSignal;
}

export function deadlinesOf({ deadlines }: Profile): Deadlines {
  return Object.fromEntries(Object.entries(deadlines).map(([name, seconds]) => [name, seconds * 1000])) as Deadlines;
}
