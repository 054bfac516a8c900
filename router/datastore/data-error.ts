import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';

/** A refusal with the error-tag that NETCONF gives it. Over gNMI it is INVALID_ARGUMENT. */
export class DataError extends StatusError {
  constructor(
    readonly tag: string,
    message: string,
    readonly appTag?: string,
  ) {
    super(status.INVALID_ARGUMENT, message);
  }
}
