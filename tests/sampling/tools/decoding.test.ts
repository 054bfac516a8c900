import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CONVENTIONS, decode, meaningOf, numberOf, type Field } from './decoding.js';

const NETWORK_ORDER = CONVENTIONS[0]!;
const fieldsOfSizes = (sizes: readonly number[]): Field[] =>
  sizes.map((size) => ({ type: 'padding', size, mappings: [] }));

test("the draft's layout decodes as it says", () => {
  const decoded = decode(fieldsOfSizes([8, 24, 2, 17, 13, 0]), Buffer.from('030f424040bd4000abcd', 'hex'))!;
  expect(decoded.map(({ bits }) => numberOf(bits, NETWORK_ORDER))).toEqual([3n, 1_000_000n, 1n, 1514n, 0n, 0xabcdn]);
});

test('fields of any width come back, with a variable one anywhere among them', () => {
  const fixed = fc
    .integer({ min: 1, max: 130 })
    .chain((size) => fc.record({ size: fc.constant(size), value: fc.bigInt(0n, 2n ** BigInt(size) - 1n) }));
  const property = fc.property(fc.array(fixed, { minLength: 1 }), fc.nat(), fc.nat(20), (fields, place, octets) => {
    const variable = { size: 8 * octets, value: BigInt.asUintN(8 * octets, -0x1234567n) };
    const at = place % (fields.length + 1);
    const all = fields.toSpliced(at, 0, variable);
    // Packed by arithmetic, where the decoder works on text.
    const bits = all.reduce((sum, { size }) => sum + size, 0);
    const packed =
      all.reduce((sum, { size, value }) => (sum << BigInt(size)) | value, 0n) << BigInt((8 - (bits % 8)) % 8);
    const datagram = Buffer.from(packed.toString(16).padStart(2 * Math.ceil(bits / 8), '0'), 'hex');

    const format = fieldsOfSizes(all.map(({ size }, index) => (index === at ? 0 : size)));
    expect(decode(format, datagram)?.map((one) => numberOf(one.bits, NETWORK_ORDER))).toEqual(
      all.map(({ value }) => value),
    );
    expect(decode(format, datagram.subarray(0, datagram.length - octets - 1))).toBeUndefined();
  });
  fc.assert(property, { seed: 1 });
});

test('a mapping is found under the convention that it was written in', () => {
  const field = { type: 'action', size: 2, mappings: [{ value: Buffer.of(0x40), meaning: 'forwarded' }] };
  expect(CONVENTIONS.map((convention) => meaningOf({ field, bits: '01' }, convention))).toEqual([
    undefined,
    'forwarded',
    undefined,
    'forwarded',
  ]);
});
