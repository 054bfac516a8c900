import { clone, toJsonString, type DescMessage, type Message, type MessageInitShape } from '@bufbuild/protobuf';
import { isReflectMessage, reflect, type ReflectMessage } from '@bufbuild/protobuf/reflect';
import { anyPack } from '@bufbuild/protobuf/wkt';
import type { CommandService, GrpcService, GrpcServiceSchema } from '../../proto/gen/gnsi/acctz_pb.js';

const MAX_COMMAND_CHARACTERS = 1024;

const SECRET_FIELDS = new Set(['plaintext', 'hash_value', 'private_key', 'raw_private_key']);

type RecordedCommand = Pick<CommandService, 'cmd' | 'cmdArgs' | 'cmdIstruncated' | 'cmdArgsIstruncated'>;
type RecordedPayload = Pick<
  MessageInitShape<typeof GrpcServiceSchema>,
  keyof GrpcService & `payload${'' | 'Istruncated'}`
>;

export function recordedCommand([name = '', ...args]: readonly string[]): RecordedCommand {
  const cmd = name.slice(0, MAX_COMMAND_CHARACTERS);
  const cmdArgs: string[] = [];
  let room = MAX_COMMAND_CHARACTERS;
  for (const arg of args) {
    if (room <= 0) break;
    cmdArgs.push(arg.slice(0, room));
    room -= arg.length + 1;
  }
  return { cmd, cmdArgs, cmdIstruncated: cmd !== name, cmdArgsIstruncated: cmdArgs.join(' ') !== args.join(' ') };
}

/** The request without its secrets. One that is too large is cut as text, since a cut Any could not be decoded. */
export function recordedPayload(schema: DescMessage, request: Message, maxBytes: number): RecordedPayload {
  const redacted = clone(schema, request);
  redact(reflect(schema, redacted));
  const packed = anyPack(schema, redacted);
  if (packed.value.length <= maxBytes) return { payload: { case: 'protoVal', value: packed } };
  return {
    payload: { case: 'stringVal', value: textOf(schema, redacted).slice(0, maxBytes) },
    payloadIstruncated: true,
  };
}

function textOf(schema: DescMessage, message: Message): string {
  try {
    return toJsonString(schema, message);
  } catch {
    // It holds an Any of a type that the router does not know.
    return schema.typeName;
  }
}

function redact(message: ReflectMessage): void {
  for (const field of message.fields.filter((candidate) => message.isSet(candidate))) {
    if (SECRET_FIELDS.has(field.name)) message.clear(field);
    else if (field.fieldKind === 'message') redact(message.get(field));
    else if (field.fieldKind === 'list') {
      for (const item of message.get(field)) if (isReflectMessage(item)) redact(item);
    }
  }
}
