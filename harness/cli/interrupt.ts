import { EXIT } from './exit-codes.js';
import { warn } from './output.js';

/** npm passes on the signal that the terminal has already sent, so one Ctrl-C can arrive twice. */
const ECHO_MS = 1000;

/** The first signal asks the run to stop and undo its changes. A second one ends it at once. */
export function watchForInterrupt(): AbortSignal {
  const interrupt = new AbortController();
  let firstAt = 0;
  const onSignal = (): void => {
    if (!interrupt.signal.aborted) {
      firstAt = performance.now();
      warn('', 'Interrupted. Undoing changes; press Ctrl-C again to stop at once.');
      interrupt.abort();
    } else if (performance.now() - firstAt > ECHO_MS) {
      warn('Stopped. "gnsi-conformance restore TESTBED" undoes what is left.');
      process.exit(EXIT.interrupted);
    }
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, onSignal);
  return interrupt.signal;
}
