import type { Exchange, ExchangeEvent } from '../clients/common/exchange.js';
import { listenForNotices } from '../support/notices.js';
import type { Secrets } from '../support/secrets.js';

/** Whoever follows the work on one device while it goes on. All text is masked. */
export interface Observer {
  /** Such as what a long wait is for. */
  onNotice: (text: string) => void;
  /** Absent unless the exchange is wanted. */
  onEvent?: ((event: ExchangeEvent) => void) | undefined;
}

/** A record can be shown only once it is known to be the journey's own, which takes a moment. */
const LAG_MS = 500;

export function observe(
  { onNotice, onEvent }: Observer,
  { signal, exchange, secrets }: { signal: AbortSignal; exchange: Exchange; secrets: Secrets },
): void {
  const mask = (text: string): string => secrets.mask(text);
  const untold: (() => ExchangeEvent)[] = [];
  function flush(): void {
    for (const render of untold.splice(0)) onEvent?.(render());
  }
  listenForNotices(signal, (text) => {
    flush();
    onNotice(mask(text));
  });
  if (!onEvent) return;
  signal.addEventListener('abort', flush);
  exchange.onNote = (render) => {
    if (untold.push(() => render(mask)) === 1) setTimeout(flush, LAG_MS).unref();
  };
}
