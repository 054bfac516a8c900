import fc from 'fast-check';
import { expect, test } from 'vitest';
import { visibleLines } from '../terminal/terminal.js';
import { TelnetDecoder } from './telnet.js';

test('colours, titles, backspaces and overwritten text are not seen', () => {
  const raw = '\x1b]0;title\x07\x1b[1;32mlab#\x1b[0m shx\bow\r\n --More-- \r          \rline\r\n';
  expect(visibleLines(raw)).toEqual(['lab# show', 'line', '']);
});

test('Telnet negotiation is answered once and removed, wherever the stream is split', () => {
  const stream = Buffer.from([255, 251, 1, 104, 255, 253, 24, 255, 250, 24, 1, 255, 240, 255, 255, 255, 251, 1, 105]);
  const property = fc.property(fc.nat(stream.length), (at) => {
    const decoder = new TelnetDecoder();
    const parts = [stream.subarray(0, at), stream.subarray(at)].map((chunk) => decoder.decode(chunk));
    expect(parts.flatMap(({ data }) => [...data])).toEqual([104, 255, 105]);
    expect(parts.flatMap(({ replies }) => [...replies])).toEqual([255, 253, 1, 255, 252, 24]);
  });
  fc.assert(property, { seed: 1 });
});
