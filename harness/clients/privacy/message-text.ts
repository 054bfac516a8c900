import { isUtf8 } from 'node:buffer';
import type { DescField, DescMessage, Message } from '@bufbuild/protobuf';
import { isReflectMessage, reflect, type ReflectMessage } from '@bufbuild/protobuf/reflect';

const SECRET_FIELDS = /^(plaintext|hash_value|(raw_)?private_key)$/;
/** These may hold a secret in an encoding that masking would not recognize. */
const OPAQUE_FIELDS = [
  'google.protobuf.Any.value',
  'gnsi.acctz.v1.GrpcService.string_val',
  'gnmi.TypedValue.proto_bytes',
  'gnmi.Value.value',
];

/** Protobuf's text form, on one line and without secrets. */
export function messageText(schema: DescMessage, message: Message): string {
  return fieldsText(reflect(schema, message)) || '(empty)';
}

function fieldsText(message: ReflectMessage): string {
  return message.fields
    .filter((field) => message.isSet(field))
    .flatMap((field) => {
      if (field.fieldKind === 'map')
        return [...message.get(field)].map(
          ([key, value]) => `${field.name}[${String(key)}]: ${valueText(field, value)}`,
        );
      const values = field.fieldKind === 'list' ? [...message.get(field)] : [message.get(field)];
      return values.map((value) => `${field.name}${isReflectMessage(value) ? '' : ':'} ${valueText(field, value)}`);
    })
    .join(' ');
}

function valueText(field: DescField, value: unknown): string {
  if (SECRET_FIELDS.test(field.name)) return '***';
  if (isReflectMessage(value)) return `{ ${fieldsText(value)} }`;
  if (typeof value === 'number' && field.enum) return field.enum.value[value]?.name ?? `${value}`;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return String(value);
  const bytes = Buffer.from(value);
  const isHidden = OPAQUE_FIELDS.includes(`${field.parent.typeName}.${field.name}`) || !isUtf8(bytes);
  return isHidden ? `<${bytes.length} bytes>` : JSON.stringify(bytes.toString());
}
