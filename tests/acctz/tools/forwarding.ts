// A port forward that the testbed does not declare looks like a device that records the wrong socket.
import type { Address, DutConfig, SocketEnds } from '../../../harness/kit/device.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { canonicalAddress } from './records.js';
import { allRecords, type Trail } from './trail.js';

export const TRANSLATION_HINT =
  'If NAT or a port forward lies between suite and device, set addressTranslation to true';

export const FORWARD_SEEN =
  "the records give other ends on both sides of the suite's connection, as behind a port forward or a proxy. If one lies between, set addressTranslation to true in the testbed. If none does, set it to false, and the rows about sockets fail";

/** Whether a translation would explain every record of the visit, where the testbed does not say that there is none. */
export function seemsTranslated(trail: Trail, { addressTranslation }: DutConfig): boolean {
  const { ends } = trail.visit;
  const sockets = allRecords(trail).map(endsIn);
  const isOther = (recorded: SocketEnds | undefined): boolean =>
    recorded !== undefined && ends !== undefined && !isSame(recorded.device, ends.suite);
  return addressTranslation === undefined && sockets.length > 0 && sockets.every(isOther);
}

/** A device with a fault gets one end wrong, or swaps the two. A forward replaces both. */
export function seemsForwarded(trail: Trail, config: DutConfig): boolean {
  const { ends } = trail.visit;
  const hasOtherEnds = (recorded: SocketEnds | undefined): boolean =>
    recorded !== undefined &&
    ends !== undefined &&
    !isSame(recorded.device, ends.device) &&
    !isSame(recorded.suite, ends.suite);
  return seemsTranslated(trail, config) && allRecords(trail).map(endsIn).every(hasOtherEnds);
}

/** Undefined unless the record has all four fields. */
function endsIn({ sessionInfo }: RecordResponse): SocketEnds | undefined {
  const { localAddress, localPort, remoteAddress, remotePort } = sessionInfo ?? {};
  if (!localAddress || !localPort || !remoteAddress || !remotePort) return undefined;
  return { device: { host: localAddress, port: localPort }, suite: { host: remoteAddress, port: remotePort } };
}

function isSame(a: Address, b: Address): boolean {
  return a.port === b.port && canonicalAddress(a.host) === canonicalAddress(b.host);
}
