import { isMessage, type Message } from '@bufbuild/protobuf';
import {
  GetResponseSchema,
  SetRequestSchema,
  SubscribeResponseSchema,
  type Notification,
  type Path,
  type TypedValue,
  type Update,
} from '../../../proto/gen/gnmi/gnmi_pb.js';
import { isSecretAt, MASK, withoutCliSecrets, withoutJsonSecrets } from '../../support/named-secrets.js';

/** In place. A Set counts too, since an undo sends back what it has read. */
export function maskGnmiSecrets(message: Message): void {
  for (const { prefix, update: updates } of batchesIn(message))
    for (const update of updates) maskUpdate(update, prefix);
}

function batchesIn(message: Message): Pick<Notification, 'prefix' | 'update'>[] {
  if (isMessage(message, GetResponseSchema)) return message.notification;
  if (isMessage(message, SubscribeResponseSchema))
    return message.response.case === 'update' ? [message.response.value] : [];
  if (!isMessage(message, SetRequestSchema)) return [];
  return [{ prefix: message.prefix, update: [...message.update, ...message.replace, ...message.unionReplace] }];
}

function maskUpdate({ path, val }: Update, prefix: Path | undefined): void {
  const names = [prefix, path].flatMap((part) => (part ? [...part.element, ...part.elem.map(({ name }) => name)] : []));
  if (val) val.value = masked(val, names);
}

function masked({ value }: TypedValue, names: readonly string[]): TypedValue['value'] {
  if (value.case === 'jsonVal' || value.case === 'jsonIetfVal') {
    // "key" may be a leaf or a list, which only the value shows.
    const top = isSecretAt([...names, '']) ? 'secret' : names.at(-1);
    return { case: value.case, value: Buffer.from(withoutJsonSecrets(Buffer.from(value.value).toString(), top)) };
  }
  if (value.case !== undefined && isSecretAt(names)) return { case: 'stringVal', value: MASK };
  return value.case === 'asciiVal' ? { case: value.case, value: withoutCliSecrets(value.value) } : value;
}
