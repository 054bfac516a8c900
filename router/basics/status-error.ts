import { status } from '@grpc/grpc-js';

/** Thrown by any part of the router to end the current RPC with this status. */
export class StatusError extends Error {
  constructor(
    readonly code: status,
    message: string,
  ) {
    super(message);
  }
}

export function invalid(message: string): StatusError {
  return new StatusError(status.INVALID_ARGUMENT, message);
}
