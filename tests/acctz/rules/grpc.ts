import { GrpcService_GrpcServiceType as GrpcServiceType } from '../../../proto/gen/gnsi/acctz_pb.js';
import { counted } from '../../../harness/report/text.js';
import { nameIn } from '../../common/enums.js';
import { extentOf, payloadOf, type Payload } from '../payloads.js';
import { grpcOf } from '../records.js';
import { acctz } from '../requirements.js';
import type { Trail } from '../tie.js';
import { stepsOf } from './actions.js';
import { expectSome, fieldIs, NO_RECORDS, rule } from './rule.js';

const NO_CALLS = 'the device served none of the calls';

const grpcRecorded = rule(acctz.grpc.recorded, NO_CALLS, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    if (action.outcome === 'permitted')
      check(subject).holds(records.length > 0, 'a grpc_service record', records.length > 0 ? 'recorded' : 'none');
  }
});

const grpcServiceType = rule(acctz.grpc.serviceType, NO_RECORDS, (trails, check) => {
  for (const { action, records, subject } of stepsOf(trails, 'rpc')) {
    expectSome(
      check,
      subject,
      records,
      fieldIs(action.call.service.toUpperCase(), (record) => nameIn(GrpcServiceType, grpcOf(record)?.serviceType)),
    );
  }
});

const rpcNameRule = rule(acctz.grpc.rpcName, NO_RECORDS, (trails, check) => {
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

function payloadsOf(trails: readonly Trail[]): { subject: string; payload: Payload | undefined; isFlagged: boolean }[] {
  return stepsOf(trails, 'rpc')
    .filter(({ action, records }) => action.outcome === 'permitted' && records.length > 0)
    .map(({ action, records, subject }) => {
      const found = records.map((record) => ({
        subject,
        payload: payloadOf(record, action.call),
        isFlagged: grpcOf(record)?.payloadIstruncated ?? false,
      }));
      return (
        found.find(({ payload }) => payload?.isEqual) ??
        found.find(({ payload }) => payload) ?? { subject, payload: undefined, isFlagged: false }
      );
    });
}

export const payloadRule = rule(acctz.grpc.payload, NO_RECORDS, (trails, check) => {
  for (const { subject, payload, isFlagged } of payloadsOf(trails)) {
    if (!payload || payload.carrier === 'string_val' || isFlagged)
      check(subject).observe(payload ? `${payload.carrier}${isFlagged ? ', flagged as truncated' : ''}` : 'no payload');
    else
      check(subject).holds(
        payload.isEqual,
        'the request that was sent',
        payload.isEqual ? 'equal' : payload.message ? 'another message' : 'undecodable',
      );
  }
});

export const payloadTruncated = rule(
  acctz.grpc.payloadTruncated,
  'no payload is provably whole or provably cut',
  (trails, check) => {
    for (const { subject, payload, isFlagged } of payloadsOf(trails)) {
      const extent = payload && extentOf(payload);
      if (extent) check(`${subject}, whose payload is ${extent}`).equal(isFlagged, extent === 'cut');
    }
  },
);

export const truncatedParsable = rule(acctz.grpc.truncatedParsable, NO_RECORDS, (trails, check) => {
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
