import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  Encoding,
  type Path as WirePath,
  type TypedValue,
  type TypedValueSchema,
  type UpdateSchema,
} from '../../proto/gen/gnmi/gnmi_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { toJson } from '../datastore/json.js';
import type { Leaf } from '../datastore/leaves.js';
import { withoutModule, type Path } from '../datastore/path.js';
import type { SchemaNode } from '../datastore/schema.js';
import type { Value } from '../datastore/types.js';
import { MODELS } from '../openconfig/schema.js';

export type UpdateInit = MessageInitShape<typeof UpdateSchema>;
type ValueInit = MessageInitShape<typeof TypedValueSchema>;

export const ENCODINGS = [Encoding.JSON, Encoding.JSON_IETF, Encoding.PROTO];
const MAX_PATH_LENGTH = 64;
/** pygnmi makes an origin of the module in /openconfig-interfaces:interfaces. With `rfc7951`, it stays in the name. */
const ORIGINS = ['', 'openconfig', 'rfc7951', ...MODELS.map(({ name }) => name)];

export function requireEncoding(encoding: Encoding): void {
  if (!ENCODINGS.includes(encoding)) {
    throw new StatusError(status.UNIMPLEMENTED, 'the encoding must be JSON, JSON_IETF or PROTO');
  }
}

export function joinPath(prefix: WirePath | undefined, path: WirePath | undefined): Path {
  const elements = [prefix, path].flatMap((part) => {
    if (part && !ORIGINS.includes(part.origin)) {
      throw new StatusError(status.UNIMPLEMENTED, `the origin ${part.origin} is not supported; use openconfig`);
    }
    // Ignoring the old form would make the path mean the root.
    if (part?.elem.length === 0 && part.element.length > 0) throw invalid('give paths in elem, not in element');
    return part?.elem ?? [];
  });
  if (elements.length > MAX_PATH_LENGTH) throw invalid(`a path can have at most ${MAX_PATH_LENGTH} elements`);
  if (elements.some(({ name }) => name === '')) throw invalid('a path element has no name');
  if (elements.filter(({ name }) => name === '...').length > 2) throw invalid('a path can hold "..." at most twice');
  return elements.map(({ name, key }) => ({ name: withoutModule(name), key }));
}

export function decodeValue(typed: TypedValue | undefined): unknown {
  const value = typed?.value;
  switch (value?.case) {
    case 'stringVal':
    case 'boolVal':
    case 'intVal':
    case 'uintVal':
      return value.value;
    case 'leaflistVal':
      return value.value.element.map(decodeValue);
    case 'jsonVal':
    case 'jsonIetfVal':
      try {
        return JSON.parse(Buffer.from(value.value).toString());
      } catch {
        throw invalid('the value is not valid JSON');
      }
    case undefined:
      throw invalid('an update has no val');
    default:
      throw new StatusError(status.UNIMPLEMENTED, `values of the kind ${value?.case ?? ''} are not supported`);
  }
}

export function scalarUpdate({ path, value }: Leaf): UpdateInit {
  return { path: { elem: [...path] }, val: typedValue(value) };
}

export function jsonUpdate(schema: SchemaNode, root: Path, leaves: readonly Leaf[], encoding: Encoding): UpdateInit {
  const ietf = encoding === Encoding.JSON_IETF;
  const value = Buffer.from(JSON.stringify(toJson(schema, root, leaves, ietf)));
  return { path: { elem: [...root] }, val: { value: { case: ietf ? 'jsonIetfVal' : 'jsonVal', value } } };
}

function typedValue(value: Value): ValueInit {
  if (typeof value === 'string') return { value: { case: 'stringVal', value } };
  if (typeof value === 'boolean') return { value: { case: 'boolVal', value } };
  if (typeof value === 'bigint') return { value: { case: 'uintVal', value } };
  return { value: { case: 'leaflistVal', value: { element: value.map(typedValue) } } };
}
