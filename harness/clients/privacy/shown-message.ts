import { clone, isMessage, type DescMessage, type Message } from '@bufbuild/protobuf';
import { RecordResponseSchema } from '../../../proto/gen/gnsi/acctz_pb.js';
import { maskGnmiSecrets } from './gnmi-secrets.js';
import { messageText } from './message-text.js';
import type { PolicyOrigins } from './policies.js';
import { isClaimed, outlineOf } from './records.js';

/** A message as a report may show it: without other people's records, policies and secrets. */
export function shownMessage(schema: DescMessage, message: Message, origins: PolicyOrigins): string {
  if (isMessage(message, RecordResponseSchema) && !isClaimed(message))
    return `${messageText(schema, outlineOf(message))} (the rest is withheld: not known to be this journey's)`;
  const copy = clone(schema, message);
  maskGnmiSecrets(copy);
  const withheld = origins.withhold(copy);
  return `${withheld > 0 ? `(parts of the device's own policy withheld: ${withheld}) ` : ''}${messageText(schema, copy)}`;
}
