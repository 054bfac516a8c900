import { counted } from '../../../harness/kit/basics.js';
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import { NotApplicable } from '../../../harness/kit/journey.js';
import { GrpcService_GrpcServiceType as GrpcServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { nameIn } from '../../common/enums.js';
import { acctz } from '../requirements.js';
import { extentOf, isWholeText, payloadOf, type Payload } from '../tools/payloads.js';
import { NO_ARGUMENTS } from '../tools/reasons.js';
import { grpcOf } from '../tools/records.js';
import type { Trail } from '../tools/trail.js';
import { isOwed, whyNoRecords } from './absence.js';
import { stepsOf } from './actions.js';
import { expectSome, fieldIs, rule } from './rule.js';

const NO_CALLS = 'the device served none of the calls';

const grpcRecorded = rule(acctz.grpc.recorded, NO_CALLS, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    if (action.outcome === 'permitted' && (isOwed(action) || records.length > 0))
      check(subject).holds(records.length > 0, 'a grpc_service record', records.length > 0 ? 'recorded' : 'none');
  }
});

const grpcServiceType = rule(acctz.grpc.serviceType, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    expectSome(
      check,
      subject,
      records,
      fieldIs(action.call.service.toUpperCase(), (record) => nameIn(GrpcServiceType, grpcOf(record)?.serviceType)),
    );
  }
});

const rpcNameRule = rule(acctz.grpc.rpcName, whyNoRecords, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    expectSome(
      check,
      subject,
      records,
      fieldIs(`"${action.call.rpc}"`, (record) => `"${grpcOf(record)?.rpcName ?? ''}"`),
    );
  }
});

export const GRPC_RULES = [grpcRecorded, grpcServiceType, rpcNameRule];

interface RecordedRequest {
  subject: string;
  call: HarmlessCall;
  payload: Payload | undefined;
  isFlagged: boolean;
  hasArguments: boolean;
}

function payloadsOf(trails: readonly Trail[]): RecordedRequest[] {
  return stepsOf(trails, 'rpc')
    .filter(({ action }) => action.outcome === 'permitted' && action.call.request && !action.messages)
    .flatMap(({ action: { call }, records, subject }) => {
      const found = records.map((record) => ({
        subject,
        call,
        payload: payloadOf(record, call),
        isFlagged: grpcOf(record)?.payloadIstruncated ?? false,
        hasArguments: Object.keys(call.request ?? {}).length > 0,
      }));
      return found.find(({ payload }) => payload?.isEqual) ?? found.find(({ payload }) => payload) ?? found[0] ?? [];
    });
}

export const payloadRule = rule(acctz.grpc.payload, whyNoRecords, (trails, check) => {
  const requests = payloadsOf(trails);
  for (const { subject, payload, isFlagged, hasArguments } of requests) {
    if (isFlagged) check(subject).observe(`${payload?.carrier ?? 'no payload'}, flagged as truncated`);
    else if (payload && payload.carrier !== 'string_val')
      check(subject).holds(
        payload.isEqual,
        'the request that was sent',
        payload.isEqual ? 'equal' : payload.message ? 'another message' : 'undecodable',
      );
    else if (hasArguments) check(subject).holds(payload !== undefined, 'a payload', payload?.carrier ?? 'none');
    else check(subject).observe(payload?.carrier ?? 'no payload');
  }
  if (requests.length > 0 && !requests.some(({ hasArguments }) => hasArguments)) check().skip(NO_ARGUMENTS);
});

export const payloadTruncated = rule(
  acctz.grpc.payloadTruncated,
  (trails, dut) =>
    payloadsOf(trails).length > 0
      ? new NotApplicable('the device records payloads in no form that is provably whole or provably cut')
      : whyNoRecords(trails, dut),
  (trails, check) => {
    for (const { subject, call, payload, isFlagged } of payloadsOf(trails)) {
      const extent = payload && (isFlagged && isWholeText(payload, call) ? 'whole' : extentOf(payload));
      if (extent) check(`${subject}, whose payload is ${extent}`).equal(isFlagged, extent === 'cut');
    }
  },
);

export const truncatedParsable = rule(acctz.grpc.truncatedParsable, whyNoRecords, (trails, check) => {
  for (const { subject, payload, isFlagged } of payloadsOf(trails)) {
    if (!payload) check(subject).observe('no payload');
    else if (!isFlagged && extentOf(payload) !== 'cut') check(subject).observe(`${payload.carrier}, not truncated`);
    else
      check(subject).observe(
        `${payload.carrier}, cut to ${counted(payload.bytes.length, 'byte')}, which ${payload.message || isJson(payload.bytes) ? 'still parse' : 'parse neither as protobuf nor as JSON'}`,
      );
  }
});

function isJson(bytes: Buffer): boolean {
  try {
    JSON.parse(bytes.toString());
    return true;
  } catch {
    return false;
  }
}
