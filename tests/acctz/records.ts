import { create, toBinary } from '@bufbuild/protobuf';
import {
  RecordResponseSchema,
  type AuthzDetail,
  type CommandService,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { instantOf, type Instant } from '../../harness/support/time.js';

export function stampOf(record: RecordResponse): Instant {
  return instantOf(record.timestamp);
}

export function commandOf({ serviceRequest }: RecordResponse): CommandService | undefined {
  return serviceRequest.case === 'cmdService' ? serviceRequest.value : undefined;
}

export function authzOf({ serviceRequest }: RecordResponse): AuthzDetail | undefined {
  return serviceRequest.value?.authz;
}

/** A command line without surplus white space and grouping quotes. */
export function plainLine(line: string): string {
  return line.replace(/["']/g, '').replace(/\s+/g, ' ').trim();
}

export function lineOf(record: RecordResponse): string {
  const command = commandOf(record);
  return command ? plainLine([command.cmd, ...command.cmdArgs].join(' ')) : '';
}

/** Equal for two deliveries of one record, whatever their stamps and flags. */
export function contentOf({ sessionInfo, serviceRequest }: RecordResponse): string {
  const content = create(RecordResponseSchema, { sessionInfo, serviceRequest });
  return Buffer.from(toBinary(RecordResponseSchema, content)).toString('base64');
}
