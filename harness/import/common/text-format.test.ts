import { create } from '@bufbuild/protobuf';
import { toText } from '@bufbuild/protobuf/txtpb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PathSchema } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { parseTextFormat, TextFormatError, type TextField } from './text-format.js';

const plain = (fields: TextField[]): unknown[] =>
  fields.map(({ name, value }) => [name, typeof value === 'string' ? value : plain(value)]);

test.for([
  [`a: "x" 'y' # note\n "z"`, [['a', 'xyz']]],
  [String.raw`a: "\303" "\251\x41\u00e9\U0001F600\n\"#"`, [['a', 'éAé😀\n"#']]],
  [
    'a { b: 1, }; a: < b: - 2.5e-3f >',
    [
      ['a', [['b', '1']]],
      ['a', [['b', '-2.5e-3f']]],
    ],
  ],
  [
    'a: [X, 0x1f] b [{}, <>] c: []',
    [
      ['a', 'X'],
      ['a', '0x1f'],
      ['b', []],
      ['b', []],
    ],
  ],
  ['[example.com/a.B] { [c.d]: true }', [['[example.com/a.B]', [['[c.d]', 'true']]]]],
] as const)('reads %s', ([text, fields]) => {
  expect(plain(parseTextFormat(text))).toEqual(fields);
});

test.for([
  ['a {\n b: "secret\n}', 2, 'a string is not closed'],
  ['a {\n', 2, 'a field name or "}" is missing at the end of the file'],
  ['a { >', 1, 'a field name or "}" is missing'],
  ['\n\na "secret"', 3, '":" or "{" is missing'],
  ['a {'.repeat(100), 1, 'messages are nested more than 64 deep'],
] as const)('refuses %j', ([text, line, message]) => {
  expect(() => parseTextFormat(text)).toThrow(expect.objectContaining({ line, message }));
});

test('reads any string as protobuf-es writes it', () => {
  const property = fc.property(fc.string({ unit: 'binary', minLength: 1 }), (name) => {
    const text = toText(PathSchema, create(PathSchema, { elem: [{ name }] }));
    expect(plain(parseTextFormat(text))).toEqual([['elem', [['name', name]]]]);
  });
  fc.assert(property, { seed: 1 });
});

test('any input is read or refused, and never crashes the parser', () => {
  const piece = fc.constantFrom(...'{ } < > [ ] : , ; - / " \' \\ \\x \\u # a 1 .'.split(' '), ' ', '\n');
  const property = fc.property(fc.string({ unit: piece, maxLength: 20 }), (text) => {
    try {
      parseTextFormat(text);
    } catch (error) {
      expect(error).toBeInstanceOf(TextFormatError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
