import { status } from '@grpc/grpc-js';
import { RebootMethod, type System } from '../../proto/gen/gnoi/system_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { Handlers } from '../rpc/call.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';

/** Long enough for the response to leave before the connections drop. */
const SHUTDOWN_MS = 50;
const MAX_PINGS = 100;
const MAX_DELAY_MS = 2 ** 31 - 1;

export function gnoiSystemService(chassis: Chassis, clock: Clock): Handlers<typeof System> {
  let planned: { when: bigint; reason: string; method: RebootMethod } | undefined;
  return {
    time: () => ({ time: clock.now() }),

    // The router sends no packets, so only its own loopback address answers.
    ping: ({ destination, count }) => {
      const sent = Math.min(Math.max(count, 1), MAX_PINGS);
      const replies = /^(127\.[\d.]+|::1|localhost)$/.test(destination)
        ? Array.from({ length: sent }, (_, index) => ({ source: destination, sequence: index + 1 }))
        : [];
      return [...replies, { source: destination, sent, received: replies.length }];
    },

    reboot: ({ method, delay, message, subcomponents }) => {
      if (method !== RebootMethod.COLD && method !== RebootMethod.WARM) throw invalid('method must be COLD or WARM');
      if (subcomponents.length > 0) throw invalid('only the whole router can be rebooted');
      if (planned) throw new StatusError(status.FAILED_PRECONDITION, 'a reboot is planned already');
      const delayMs = Number(delay / 1_000_000n);
      if (delayMs > MAX_DELAY_MS) throw invalid('the delay is too long');
      planned = { when: clock.now() + delay, reason: message, method };
      setTimeout(
        () => {
          planned = undefined;
          chassis.reboot();
        },
        Math.max(delayMs, SHUTDOWN_MS),
      );
      return {};
    },

    rebootStatus: () => {
      const wait = planned ? planned.when - clock.now() : 0n;
      return { ...planned, active: planned !== undefined, wait: wait > 0n ? wait : 0n, count: chassis.reboots };
    },
  };
}
