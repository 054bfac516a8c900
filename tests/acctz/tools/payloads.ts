import {
  create,
  equals,
  fromBinary,
  fromJsonString,
  isFieldSet,
  type DescMessage,
  type Message,
  type MessageInitShape,
} from '@bufbuild/protobuf';
import { testText } from '../../../harness/kit/device.js';
import { withoutTarget } from '../../../harness/kit/gnmi.js';
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import type { RecordResponse } from '../../../proto/gen/gnsi/acctz_pb.js';
import { grpcOf } from './records.js';

export interface Payload {
  carrier: 'proto_val' | 'payloads' | 'string_val';
  bytes: Buffer;
  /** What a binary payload decodes to. Undefined if it does not, and for text. */
  message: Message | undefined;
  isEqual: boolean;
}

/** The recorded request, from whichever of the three fields has it. */
export function payloadOf(record: RecordResponse, { method, request }: HarmlessCall): Payload | undefined {
  const { payload, payloads = [] } = grpcOf(record) ?? {};
  if (payload?.case === 'stringVal' && payload.value === '') return undefined;
  if (payload?.case === 'stringVal')
    return { carrier: 'string_val', bytes: Buffer.from(payload.value), message: undefined, isEqual: false };
  const any = payload?.value ?? payloads[0];
  if (!any || (any.typeUrl === '' && any.value.length === 0)) return undefined;
  const message = decoded(method.input, any.value);
  const isEqual =
    message !== undefined &&
    any.typeUrl.split('/').at(-1) === method.input.typeName &&
    equals(method.input, withoutTarget(message), create(method.input, request));
  return { carrier: payload?.value ? 'proto_val' : 'payloads', bytes: Buffer.from(any.value), message, isEqual };
}

/** The kind of each request in the records. Undefined unless all of them can be decoded. */
export function recordedKinds(records: readonly RecordResponse[], { method }: HarmlessCall): string[] | undefined {
  const messages = records.flatMap((record) => {
    const { payload, payloads = [], payloadIstruncated } = grpcOf(record) ?? {};
    if (payloadIstruncated || payload?.case === 'stringVal') return undefined;
    return (payload?.value ? [payload.value] : payloads).map(({ value }) => decoded(method.input, value));
  });
  return messages.every((message) => message !== undefined)
    ? messages.map((message) => kindOf(method.input, message))
    : undefined;
}

/** The member of a rotation's request, such as `finalize`. Redaction leaves that alone. */
export function kindOf(schema: DescMessage, request: MessageInitShape<DescMessage>): string {
  const message = create(schema, request);
  return schema.fields.find((field) => field.oneof && isFieldSet(message, field))?.name ?? 'an empty request';
}

function decoded(schema: DescMessage, bytes: Uint8Array): Message | undefined {
  try {
    return fromBinary(schema, bytes);
  } catch {
    return undefined;
  }
}

/** Whether it is all of the request, as text in the JSON form of protobuf. */
export function isWholeText({ carrier, bytes }: Payload, { method, request }: HarmlessCall): boolean {
  if (carrier !== 'string_val') return false;
  try {
    const recorded = withoutTarget(fromJsonString(method.input, bytes.toString()));
    return equals(method.input, recorded, create(method.input, request));
  } catch {
    return false;
  }
}

/** In the first and the last update of an oversized Set. */
export const MARKERS = [testText('first-marker'), testText('last-marker')] as const;

/** Undefined where neither can be proved. */
export function extentOf({ carrier, bytes, message, isEqual }: Payload): 'whole' | 'cut' | undefined {
  if (isEqual) return 'whole';
  if (carrier !== 'string_val' && !message) return 'cut';
  // Text in JSON form has bytes fields in base64, of which the quote and marker fill whole groups.
  const shows = (marker: string): boolean =>
    bytes.includes(marker) || bytes.includes(Buffer.from(`"${marker}`.slice(0, 15)).toString('base64'));
  return shows(MARKERS[0]) && !shows(MARKERS[1]) ? 'cut' : undefined;
}
