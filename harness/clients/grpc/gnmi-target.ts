// Some devices, and gateways before them, refuse a gNMI request whose prefix names no target.
import { create, isMessage, type Message } from '@bufbuild/protobuf';
import {
  GetRequestSchema,
  PathSchema,
  SetRequestSchema,
  SubscribeRequestSchema,
  type Path,
} from '../../../proto/gen/gnmi/gnmi_pb.js';

/** Any other message is returned as it is. */
export function withTarget<T extends Message>(message: T, target: string | undefined): T {
  return target === undefined ? message : withPrefix(message, (prefix = create(PathSchema)) => ({ ...prefix, target }));
}

/** For comparing a request as the device has recorded it with the one that a journey gave. */
export function withoutTarget<T extends Message>(message: T): T {
  return withPrefix(message, (prefix) => {
    if (!prefix?.target) return prefix;
    return prefix.origin === '' && prefix.elem.length === 0 ? undefined : { ...prefix, target: '' };
  });
}

function withPrefix<T extends Message>(message: T, edit: (prefix: Path | undefined) => Path | undefined): T {
  if (isMessage(message, GetRequestSchema) || isMessage(message, SetRequestSchema))
    return { ...message, prefix: edit(message.prefix) };
  if (!isMessage(message, SubscribeRequestSchema) || message.request.case !== 'subscribe') return message;
  const list = message.request.value;
  return { ...message, request: { case: 'subscribe', value: { ...list, prefix: edit(list.prefix) } } };
}
