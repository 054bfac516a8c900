// What goes on between two results. It goes to standard error, so that it is in the way of no program that reads them.
import type { Observer } from '../dut/observer.js';
import type { News } from '../runner/plan.js';
import { printable } from '../support/text.js';
import { warn } from './output.js';

let latest = { line: '', atMs: 0 };

export function showNews(news: News): void {
  const place = printable([news.dut, news.journey ?? []].flat().join(' '));
  if ('notice' in news) {
    const line = `...      ${place}: ${printable(news.notice)}`;
    // Calls that were made at once wait alike.
    if (line !== latest.line || performance.now() - latest.atMs > 1000) warn(line);
    latest = { line, atMs: performance.now() };
    return;
  }
  const { atMs, direction, channel, text } = news.event;
  const [first = '', ...rest] = text.split('\n').map(printable);
  const arrow = direction === 'sent' ? '>' : '<';
  warn(
    `${place} ${(atMs / 1000).toFixed(3)} ${arrow} ${printable(channel)}: ${first}`,
    ...rest.map((line) => `    ${line}`),
  );
}

/** For a command that works in this thread. */
export function observerOf(dut: string, verbose = false): Observer {
  return {
    onNotice: (notice) => showNews({ dut, notice }),
    onEvent: verbose ? (event) => showNews({ dut, event }) : undefined,
  };
}
