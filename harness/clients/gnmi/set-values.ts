import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Encoding, type TypedValueSchema } from '../../../proto/gen/gnmi/gnmi_pb.js';
import type { RpcError } from '../grpc/errors.js';
import { isMissingRpc } from './dialect.js';

type Value = MessageInitShape<typeof TypedValueSchema>;

/** RFC 7951 text in another encoding. Only a leaf has a form in PROTO that can be found without the schema. */
export function encodeValue(json: string, encoding: Encoding): Value {
  if (encoding === Encoding.JSON) return { value: { case: 'jsonVal', value: Buffer.from(withoutModules(json)) } };
  const scalar = encoding === Encoding.PROTO ? scalarOf(json.trim()) : undefined;
  return scalar ?? { value: { case: 'jsonIetfVal', value: Buffer.from(json) } };
}

export function mayBeAboutEncoding(refusal: RpcError): boolean {
  if (refusal.isAboutAccess || isMissingRpc(refusal)) return false;
  return refusal.code === status.UNIMPLEMENTED || /encoding|json.?ietf/i.test(refusal.details);
}

/** Of member names only. The text is not parsed, since that would round long numbers. */
function withoutModules(json: string): string {
  return json.replace(/"(?:[^"\\]|\\.)*"(\s*:)?/g, (token, colon?: string) =>
    colon ? token.replace(/^"[\w.-]+:/, '"') : token,
  );
}

function scalarOf(json: string): Value | undefined {
  if (json.startsWith('"')) return { value: { case: 'stringVal', value: JSON.parse(json) as string } };
  if (/^(true|false)$/.test(json)) return { value: { case: 'boolVal', value: json === 'true' } };
  return /^\d+$/.test(json) ? { value: { case: 'uintVal', value: BigInt(json) } } : undefined;
}
