// An accounting record may be anybody's, and a command may hold any secret. So a record is shown only once it is claimed.
import { create } from '@bufbuild/protobuf';
import { RecordResponseSchema, type RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';

const claimed = new WeakSet<RecordResponse>();

/** For a record that is known to tell of the journey's own doing. */
export function claimRecord(record: RecordResponse): void {
  claimed.add(record);
}

export function isClaimed(record: RecordResponse): boolean {
  return claimed.has(record);
}

/** When it happened and of what kind it is, but neither who did it nor what. */
export function outlineOf(record: RecordResponse): RecordResponse {
  const { timestamp, historyIstruncated, sessionInfo, serviceRequest } = record;
  const outline = create(RecordResponseSchema, {
    timestamp,
    historyIstruncated,
    sessionInfo: sessionInfo && { status: sessionInfo.status },
  });
  if (serviceRequest.case === undefined) return outline;
  const kind = { case: serviceRequest.case, value: { serviceType: serviceRequest.value.serviceType } };
  return {
    ...outline,
    serviceRequest: create(RecordResponseSchema, { serviceRequest: kind as typeof serviceRequest }).serviceRequest,
  };
}
