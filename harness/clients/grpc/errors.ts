import { status, type StatusObject } from '@grpc/grpc-js';
import { CannotJudge, ConnectionError } from '../../support/errors.js';
import { advised } from '../common/doubts.js';
import { networkCause } from '../common/network.js';
import { tlsObjection } from '../common/tls.js';
import type { Link } from './socket-credentials.js';

const HINTS: Partial<Record<status, string>> = {
  [status.UNAUTHENTICATED]: 'Check the username and password in the testbed.',
  [status.PERMISSION_DENIED]: "Check the username and password in the testbed, and the account's role.",
};

/** The device itself ended an RPC with a status other than OK. */
export class RpcError extends CannotJudge {
  readonly summary: string;

  constructor(
    readonly rpc: string,
    readonly code: status,
    readonly details: string,
    /** Whether the same RPC has given the journey a response, so that it is known to be there and open to the suite. */
    readonly hasControl = false,
    /** Whether it was sent with a login from the testbed that has not worked yet. */
    isLoginInDoubt = false,
  ) {
    const summary = `${statusName(code)}${details ? ` (${details})` : ''}`;
    super(advised(`${rpc} ended with ${summary}`, HINTS[code], isLoginInDoubt));
    this.summary = summary;
  }

  /** The caller was turned away, which says nothing about the request. */
  get isAboutAccess(): boolean {
    return isAboutAccess(this.code);
  }
}

export function isAboutAccess(code: status): boolean {
  return code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED;
}

/** Some devices refuse a password with PERMISSION_DENIED, and then only the words tell. */
export function isRefusedLogin({ code, details }: Pick<StatusObject, 'code' | 'details'>): boolean {
  return (
    code === status.UNAUTHENTICATED ||
    (code === status.PERMISSION_DENIED && /authenticat|password|log ?in/i.test(details))
  );
}

/** Nothing listens on a gRPC port of the testbed, and nothing has in this run. The device may lack that service. */
export class NeverListening extends ConnectionError {}

/** Not an RpcError, so that a rate limit can pass neither for a rejection nor for a failure. */
export class Throttled extends CannotJudge {
  constructor(rpc: string, details: string) {
    super(
      `${rpc} ended with RESOURCE_EXHAUSTED (${details}). Raise the device's limits, or set profile.limits.rpcsPerMinute`,
    );
  }
}

/** The same code refuses a message for its size, which is an answer to the request. */
export function isThrottling({ code, details }: StatusObject): boolean {
  return code === status.RESOURCE_EXHAUSTED && !/large|size|too big/i.test(details);
}

export function statusName(code: status): string {
  return code in status ? status[code] : `status ${code}`;
}

/** Turns the device's refusal into a value. Any other failure still throws, so it cannot pass for a refusal. */
export async function orRefusal<T>(call: Promise<T>): Promise<T | RpcError> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof RpcError) return error;
    throw error;
  }
}

/** How each status begins that grpc-js makes up. It hands them over just like those that came in trailers. */
const LOCAL_DETAILS = [
  // Before there is a stream.
  'No connection established',
  'Name resolution failed',
  'Failed to parse DNS address',
  'Invalid status from control plane',
  'Channel closed',
  'Failed to start HTTP/2 stream',
  // By the suite's own doing.
  'Cancelled on client',
  'Deadline exceeded after',
  'Request message serialization failure',
  'Attempted to send message with a size',
  // HTTP/2 ended without a status.
  'Connection dropped',
  'Call cancelled',
  'Stream refused by server',
  'Received RST_STREAM',
  'Bandwidth exhausted or memory limit exceeded',
  'Protocol not secure enough',
  'Received HTTP status code',
  'No status information received',
  'Write error',
  'Write failed with error',
  'Failed to write message',
  'write E',
  'read E',
  // What came could not be read.
  'Response message parsing error',
  'Received message larger than max',
  'Received message that decompresses to',
  'Failed to decompress',
  'Unexpected read state',
];

/** A message in a compression that grpc-js does not know gives a status with neither code nor details. */
export function isTransportFailure({ details }: Partial<StatusObject>): boolean {
  return details === undefined || LOCAL_DETAILS.some((start) => details.startsWith(start));
}

export function transportCause(
  { details = 'the device sent a message in an unknown compression' }: Partial<StatusObject>,
  link: Link | undefined,
  usesTls: boolean,
  isInDoubt: boolean,
): string {
  const told = (cause: string, advice: string): string => advised(cause, advice, isInDoubt);
  const tryPlaintext = 'If the port is plaintext, set grpc.tls to false';
  const objection = tlsObjection(link?.error, 'grpc.tls');
  if (objection) return told(objection.cause, objection.advice);
  if (details.includes('the jump host')) {
    const cause = details.replace(/^.*?(?=the jump host)|\.? Resolution note.*/gs, '');
    return cause.startsWith('the jump host could not') ? networkCause(new Error(cause), isInDoubt) : cause;
  }
  if (!link || !details.startsWith('No connection established')) return networkCause(new Error(details), isInDoubt);
  if (link.turnedAway && !isInDoubt) return link.turnedAway.error.message;
  if (!usesTls) return told('the device closed the connection', 'If the port uses TLS, set grpc.tls');
  return link.isSecured
    ? told(
        'the device closed the connection after the TLS handshake',
        'It may have refused the client certificate, or need one',
      )
    : told('the device closed the connection during the TLS handshake', tryPlaintext);
}

export function isPortClosed({ details = '' }: Partial<StatusObject>): boolean {
  return /ECONNREFUSED|the jump host could not connect .*Connection refused/.test(details);
}

export function silenceCause(link: Link | undefined, usesTls: boolean, waited: string): string {
  if (!link) return `timed out: no TCP connection within ${waited}`;
  if (usesTls && !link.isSecured)
    return `timed out: the device accepted the connection but did not answer the TLS handshake within ${waited}`;
  return `timed out: the device did not answer within ${waited}`;
}

/** For what `orRefusal` returned. */
export function answerText(answer: unknown): string {
  if (!(answer instanceof RpcError)) return 'accepted';
  return answer.code === status.OK ? 'left unanswered: the stream ended with OK' : `rejected with ${answer.summary}`;
}
