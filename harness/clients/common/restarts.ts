import { ConnectionError } from '../../support/errors.js';
import { poll } from '../../support/waiting.js';
import type { ClientContext } from './context.js';

/** A gRPC server may restart when its configuration changes, even under the Set that changed it. */
export class RestartWatch {
  /** A device that has never answered, or has stayed away once, is not waited for. */
  private wasAnswering = false;

  /** Only for what can safely be sent twice. */
  async outlast<T>(request: () => Promise<T>, { deadlines, signal }: ClientContext): Promise<T> {
    const attempt = (): Promise<T | ConnectionError> =>
      request().catch((error: unknown) => {
        if (error instanceof ConnectionError) return error;
        throw error;
      });
    const isFinal = (result: T | ConnectionError): boolean => !(result instanceof ConnectionError && this.wasAnswering);
    const result = await poll(attempt, isFinal, {
      what: 'an answer from a gRPC server that may be restarting',
      ms: deadlines.settle,
      signal,
      longestPauseMs: 2000,
    });
    this.wasAnswering = !(result instanceof ConnectionError);
    if (result instanceof ConnectionError) throw result;
    return result;
  }
}
