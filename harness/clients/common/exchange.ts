export interface ExchangeEvent {
  /** Since the start of the journey. */
  atMs: number;
  direction: 'sent' | 'received';
  /** Such as an RPC, or "SSH to 192.0.2.1:22". */
  channel: string;
  text: string;
}

const MAX_EVENTS = 400;
const MAX_TEXT_LENGTH = 1200;

/** Anything larger is noted by its size alone, which bounds the memory that a flooding device can take. */
export const MAX_NOTED_BYTES = 32 * 1024;

/** What the exchange keeps of an answer. Its size is enough for the operator's data, where no verdict rests on that. */
export type Noting = 'content' | 'size';

export function sizeNote(length: number): () => string {
  return () => `<${length} bytes>`;
}

type Mask = (text: string) => string;
type Pending = Omit<ExchangeEvent, 'text'> & { describe: () => string };

/** The latest events between the suite and a device. Their text is made only if a report needs it. */
export class Exchange {
  /** When a gRPC server last gave a sign of life. */
  lastAnswerAtMs = 0;
  /** Is told of each event as it happens. */
  onNote: ((render: (mask: Mask) => ExchangeEvent) => void) | undefined;
  private readonly started = performance.now();
  private events: Pending[] = [];
  private eventsAtFirstMiss: Pending[] = [];

  get elapsedMs(): number {
    return Math.round(performance.now() - this.started);
  }

  note(direction: ExchangeEvent['direction'], channel: string, describe: () => string): void {
    const event = { atMs: this.elapsedMs, direction, channel, describe };
    this.onNote?.((mask) => rendered(event, mask));
    if (this.events.push(event) >= 2 * MAX_EVENTS) this.events = this.events.slice(MAX_EVENTS);
  }

  /** Keeps what led up to the first miss, however much follows. */
  pin(): void {
    if (this.eventsAtFirstMiss.length === 0) this.eventsAtFirstMiss = this.events.slice(-MAX_EVENTS);
  }

  render(mask: Mask): ExchangeEvent[] {
    return [...new Set([...this.eventsAtFirstMiss, ...this.events.slice(-MAX_EVENTS)])].map((event) =>
      rendered(event, mask),
    );
  }
}

/** Secrets are masked before a text is cut, or half of one could remain. */
function rendered({ describe, ...event }: Pending, mask: Mask): ExchangeEvent {
  const text = mask(describe());
  return { ...event, text: text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}... (cut)` : text };
}
