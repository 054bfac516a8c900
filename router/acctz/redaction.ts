// Takes secrets out of what is about to be recorded. A refused request is recorded too, so no schema is relied on.
import { isMessage } from '@bufbuild/protobuf';
import { isReflectMessage, type ReflectMessage } from '@bufbuild/protobuf/reflect';
import { SetRequestSchema, type Path, type TypedValue, type Update } from '../../proto/gen/gnmi/gnmi_pb.js';

const REMOVED = '<removed>';

const SECRET_FIELDS = new Set(['plaintext', 'hash_value', 'private_key', 'raw_private_key']);
const SECRET_NAME =
  /(secret|password|passwd|passphrase|psk|community|token|key-?string|(secret|private|shared|auth|authentication|sec|new|cleartext|(cleartext|encrypted)-symmetric)[-_]?key)([-_]?(hashed|hash))?$/i;

/** Changes the request in place. */
export function redactRequest(request: ReflectMessage): void {
  const { message } = request;
  if (isMessage(message, SetRequestSchema)) {
    for (const update of [...message.update, ...message.replace, ...message.unionReplace])
      redactUpdate(update, message.prefix);
  }
  for (const field of request.fields.filter((candidate) => request.isSet(candidate))) {
    if (SECRET_FIELDS.has(field.name)) request.clear(field);
    else if (field.fieldKind === 'message') redactRequest(request.get(field));
    else if (field.fieldKind === 'list') {
      for (const item of request.get(field)) if (isReflectMessage(item)) redactRequest(item);
    }
  }
}

/** All that follows the name of a secret goes, since a type or a quoted space may come before its end. */
export function redactedWords(words: readonly string[]): string[] {
  const shown = words.map((word) => word.replace(/([^?&=/]+)=[^&]*|[^?&=/]+/g, withoutParameter));
  const at = shown.slice(0, -1).findIndex((word) => SECRET_NAME.test(word));
  return at < 0 ? shown : [...shown.slice(0, at + 1), REMOVED];
}

/** As in a URL. */
function withoutParameter(whole: string, name = ''): string {
  return SECRET_NAME.test(name) ? `${name}=${REMOVED}` : whole;
}

function redactUpdate(update: Update, prefix: Path | undefined): void {
  // The deprecated field has bytes in any encoding.
  Reflect.deleteProperty(update, 'value');
  if (!update.val) return;
  const isSecret = [prefix, update.path].flatMap(namesIn).some((name) => SECRET_NAME.test(name));
  update.val.value = (isSecret ? undefined : redactedValue(update.val)) ?? { case: 'stringVal', value: REMOVED };
}

function namesIn(path: Path | undefined): string[] {
  return path ? [...path.elem.map(({ name }) => name), ...path.element] : [];
}

/** Undefined for a value that the router cannot look into. */
function redactedValue({ value }: TypedValue): TypedValue['value'] | undefined {
  switch (value.case) {
    case 'jsonVal':
    case 'jsonIetfVal': {
      const json = redactedJson(value.value);
      return json && { case: value.case, value: json };
    }
    case 'asciiVal':
      return {
        case: value.case,
        value: value.value.replace(/.+/g, (line) => redactedWords(line.split(/\s/)).join(' ')),
      };
    case 'anyVal':
    case 'protoBytes':
      return undefined;
    default:
      return value;
  }
}

/** Text without a secret keeps its very bytes. Undefined if it is not JSON. */
function redactedJson(bytes: Uint8Array): Uint8Array | undefined {
  const text = Buffer.from(bytes).toString();
  try {
    const redacted: unknown = JSON.parse(text, (name, member: unknown) => (SECRET_NAME.test(name) ? REMOVED : member));
    // From the text, since parsing drops a member whose name comes again.
    const names = [...text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?/g)].flatMap(([, name = '', colon]) =>
      colon ? name : [],
    );
    return names.some((name) => SECRET_NAME.test(JSON.parse(name) as string))
      ? Buffer.from(JSON.stringify(redacted))
      : bytes;
  } catch {
    return undefined;
  }
}
