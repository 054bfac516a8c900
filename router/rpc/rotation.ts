import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';

/** A value that a gNSI rotation changes: provisionally at first, and for good on finalize. */
export class Rotatable<T> {
  provisional: T | undefined;
  private isRotating = false;

  constructor(public committed: T) {}

  get live(): T {
    return this.provisional ?? this.committed;
  }

  begin(): void {
    if (this.isRotating) throw new StatusError(status.UNAVAILABLE, 'another rotation is in progress');
    this.isRotating = true;
  }

  stage(value: T): void {
    this.provisional = value;
  }

  commit(): void {
    if (!this.provisional) throw new StatusError(status.FAILED_PRECONDITION, 'there is nothing to finalize');
    this.committed = this.provisional;
  }

  /** Whatever was not committed is rolled back. */
  end(): void {
    this.provisional = undefined;
    this.isRotating = false;
  }

  /** A change from outside any rotation, which holds however an open one ends. */
  amend(change: (value: T) => T): void {
    this.committed = change(this.committed);
    this.provisional &&= change(this.provisional);
  }
}

export interface RotationSteps<Request, Response> {
  /** Throws to refuse a request of any kind. */
  validate?(request: Request): unknown;
  onCommit?(): unknown;
  isFinalize(request: Request): boolean;
  /** Stages the change, or throws. */
  apply(request: Request): Response | Promise<Response>;
}

/**
 * The stream that all gNSI rotations share. grpc-js reports a cancel as an ordinary end first,
 * so nothing but finalize may commit.
 */
export async function* rotate<T, Request, Response>(
  target: Rotatable<T>,
  requests: AsyncIterable<Request>,
  steps: RotationSteps<Request, Response>,
): AsyncGenerator<Response> {
  target.begin();
  try {
    for await (const request of requests) {
      steps.validate?.(request);
      if (steps.isFinalize(request)) {
        target.commit();
        steps.onCommit?.();
        return;
      }
      yield await steps.apply(request);
    }
    throw new StatusError(status.ABORTED, 'the stream ended without finalize; its changes were rolled back');
  } finally {
    target.end();
  }
}
