import { status, type StatusObject } from '@grpc/grpc-js';
import { CannotJudge, codeOf } from '../../support/errors.js';
import { networkCause } from '../network.js';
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
    details: string,
    /** Whether the same RPC has given the journey a response, so that it is known to be there and open to the suite. */
    readonly hasControl = false,
  ) {
    const summary = `${statusName(code)}${details ? ` (${details})` : ''}`;
    super(`${rpc} ended with ${summary}. ${HINTS[code] ?? ''}`.trim());
    this.summary = summary;
  }

  /** The caller was turned away, which says nothing about the request. */
  get isAboutAccess(): boolean {
    return this.code === status.UNAUTHENTICATED || this.code === status.PERMISSION_DENIED;
  }
}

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

/** grpc-js makes up a status when the transport fails, and only these texts tell it from one that the device sent. */
const LOCAL_DETAILS =
  /^(No connection established|Name resolution failed|Connection dropped|Call cancelled|Cancelled on client|Deadline exceeded after|Received RST_STREAM|Received HTTP status code|Response message parsing error|Received message larger than max|Failed to start HTTP\/2 stream|Write error|write E|read E|Channel closed|Stream refused by server)/;

export function isTransportFailure({ details }: StatusObject): boolean {
  return LOCAL_DETAILS.test(details);
}

export function transportCause(details: string, link: Link | undefined, usesTls: boolean): string {
  const code = codeOf(link?.error) ?? '';
  const reason = link?.error?.message ?? '';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return `the device's certificate is for another name (${reason}). Set grpc.tls.serverName to a name that it holds`;
  }
  if (/^ERR_SSL_\w*ALERT/.test(code)) {
    return `the device refused the TLS handshake (${code}). It may need a client certificate: check grpc.tls.cert and key`;
  }
  if (code.startsWith('ERR_SSL_')) {
    return `the TLS handshake failed (${code}). If the port is plaintext, set grpc.tls to false`;
  }
  if (/CERT|SIGNATURE|ISSUER|_CA|PURPOSE/.test(code)) {
    return `the device's certificate is not trusted (${reason}). Set grpc.tls.ca to the CA that issued it`;
  }
  if (details.includes('the jump host')) return details.replace(/^.*?(?=the jump host)|\.? Resolution note.*/gs, '');
  if (!link || !details.startsWith('No connection established')) return networkCause(new Error(details));
  if (!usesTls) return 'the device closed the connection. If the port uses TLS, set grpc.tls';
  return link.isSecured
    ? 'the device closed the connection after the TLS handshake. It may have refused the client certificate, or need one'
    : 'the device closed the connection during the TLS handshake. If the port is plaintext, set grpc.tls to false';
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
