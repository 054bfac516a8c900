import { isIPv4 } from 'node:net';
import { create, toBinary } from '@bufbuild/protobuf';
import ipaddr from 'ipaddr.js';
import { instantOf, type Instant } from '../../../harness/kit/basics.js';
import {
  AuthnDetail_AuthnStatus as AuthnStatus,
  RecordResponseSchema,
  type AuthzDetail,
  type CommandService,
  type GrpcService,
  type RecordResponse,
  type SessionInfo_SessionStatus as SessionStatus,
} from '../../../proto/gen/gnsi/acctz_pb.js';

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

const contents = new WeakMap<RecordResponse, string>();

/** Equal for two deliveries of one record, whatever their stamps and flags. It is asked again at each arrival. */
export function contentOf(record: RecordResponse): string {
  const known = contents.get(record);
  if (known !== undefined) return known;
  const { sessionInfo, serviceRequest } = record;
  const bytes = toBinary(RecordResponseSchema, create(RecordResponseSchema, { sessionInfo, serviceRequest }));
  const content = Buffer.from(bytes).toString('base64');
  contents.set(record, content);
  return content;
}

export function grpcOf({ serviceRequest }: RecordResponse): GrpcService | undefined {
  return serviceRequest.case === 'grpcService' ? serviceRequest.value : undefined;
}

/** How many requests the records tell of. One of the deprecated form may hold several. */
export function requestsIn(records: readonly RecordResponse[]): number {
  return records.reduce((sum, record) => sum + Math.max(1, grpcOf(record)?.payloads.length ?? 0), 0);
}

/** Whether the record says that its command was cut. */
export function isFlagged(record: RecordResponse): boolean {
  const command = commandOf(record);
  return command !== undefined && (command.cmdIstruncated || command.cmdArgsIstruncated);
}

export function isRefusal({ sessionInfo }: RecordResponse): boolean {
  return sessionInfo?.authn?.status === AuthnStatus.FAIL || sessionInfo?.authn?.status === AuthnStatus.ERROR;
}

export function hasStatus({ sessionInfo }: RecordResponse, status: SessionStatus): boolean {
  return sessionInfo?.status === status;
}

/** One text for each address, however it was written. */
export function canonicalAddress(text: string): string {
  if (isIPv4(text)) return text;
  const address = text.replace(/%.*/, '');
  const isAddress = ipaddr.IPv4.isValidFourPartDecimal(address) || ipaddr.IPv6.isValid(address);
  return isAddress ? ipaddr.process(address).toString() : `"${text}"`;
}
