import { create, equals, fromBinary, type DescMessage, type Message } from '@bufbuild/protobuf';
import type { HarmlessCall } from '../../harness/dut/harmless-calls.js';
import { testText } from '../../harness/safety/test-names.js';
import type { RecordResponse } from '../../proto/gen/gnsi/acctz_pb.js';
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
    equals(method.input, message, create(method.input, request));
  return { carrier: payload?.value ? 'proto_val' : 'payloads', bytes: Buffer.from(any.value), message, isEqual };
}

function decoded(schema: DescMessage, bytes: Uint8Array): Message | undefined {
  try {
    return fromBinary(schema, bytes);
  } catch {
    return undefined;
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
