import { clone, toJsonString, type DescMessage, type Message, type MessageInitShape } from '@bufbuild/protobuf';
import { reflect } from '@bufbuild/protobuf/reflect';
import { anyPack } from '@bufbuild/protobuf/wkt';
import type { CommandService, GrpcService, GrpcServiceSchema } from '../../proto/gen/gnsi/acctz_pb.js';
import { redactedWords, redactRequest } from './redaction.js';

export const MAX_COMMAND_CHARACTERS = 1024;

type RecordedCommand = Pick<CommandService, 'cmd' | 'cmdArgs' | 'cmdIstruncated' | 'cmdArgsIstruncated'>;
type RecordedPayload = Pick<
  MessageInitShape<typeof GrpcServiceSchema>,
  keyof GrpcService & `payload${'' | 'Istruncated'}`
>;

export function recordedCommand(words: readonly string[]): RecordedCommand {
  const [name = '', ...args] = redactedWords(words);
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
  redactRequest(reflect(schema, redacted));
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
