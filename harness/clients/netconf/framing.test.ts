import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConnectionError } from '../../support/errors.js';
import { Deframer } from './framing.js';

const piece = fc.constantFrom('<a>', '\n#', '\n##\n', ']]>', ']', '4', 'é', '😀');
const message = fc.string({ unit: piece, minLength: 1 });
const cuts = fc.array(fc.nat());

function cut(bytes: Buffer, at: readonly number[]) {
  const ends = [...new Set([0, ...at.map((position) => position % bytes.length), bytes.length])].sort((a, b) => a - b);
  return ends.slice(1).map((end, index) => bytes.subarray(ends[index], end));
}

function chunked(text: string, at: readonly number[]) {
  const chunks = cut(Buffer.from(text), at).flatMap((chunk) => [Buffer.from(`\n#${chunk.length}\n`), chunk]);
  return Buffer.concat([...chunks, Buffer.from('\n##\n')]);
}

/** The first message is the hello, which is never chunked. */
function read(parts: readonly Buffer[], isChunked: boolean) {
  const deframer = new Deframer();
  const messages: string[] = [];
  for (const part of parts) {
    deframer.push(part);
    for (let next; (next = deframer.next(isChunked && messages.length > 0)) !== undefined;) messages.push(next);
  }
  return messages;
}

test('chunked messages come whole, wherever the chunks and the stream are divided', () => {
  const property = fc.property(fc.array(message), cuts, cuts, (texts, chunkCuts, streamCuts) => {
    const stream = Buffer.concat([Buffer.from('<hello/>]]>]]>'), ...texts.map((text) => chunked(text, chunkCuts))]);
    expect(read(cut(stream, streamCuts), true)).toEqual(['<hello/>', ...texts]);
    expect(
      read(
        [...stream].map((byte) => Buffer.of(byte)),
        true,
      ),
    ).toEqual(['<hello/>', ...texts]);
  });
  fc.assert(property, { seed: 1 });
});

test('so do messages with an end marker', () => {
  const texts = fc.array(
    message.map((text) => `${text}.`).filter((text) => !text.includes(']]>]]>')),
    { minLength: 1 },
  );
  const property = fc.property(texts, cuts, (all, at) => {
    expect(read(cut(Buffer.from(all.map((text) => `${text}]]>]]>`).join('')), at), false)).toEqual(all);
  });
  fc.assert(property, { seed: 1 });
});

test.for(['<rpc-reply/>', '\n#0\n', '\n#01\nx', '\n#99999999999\n', '\n#1\nxy'])(
  '%j breaks the chunked framing',
  (text) => {
    expect(() => read([Buffer.from(`<hello/>]]>]]>${text}`)], true)).toThrow(ConnectionError);
  },
);

test('a message without end is refused', () => {
  expect(() => read([Buffer.alloc(17 * 2 ** 20)], false)).toThrow('more than 16 MiB');
});
