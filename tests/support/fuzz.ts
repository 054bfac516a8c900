import fc from 'fast-check';
import { expect } from 'vitest';

export const SEEDED = { seed: 1, numRuns: 1000 };

/** Text that is made of a grammar's own tokens gets deeper into its parser than noise does. */
export function textOf(...tokens: string[]) {
  const unit = fc.oneof(
    { arbitrary: fc.constantFrom(...tokens), weight: 9 },
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  return fc.string({ unit, maxLength: 24, size: 'max' });
}

/** The sample with a few bytes changed, dropped or added. It never equals the sample. */
export function mutationsOf(sample: Buffer) {
  const edit = fc.tuple(fc.nat(sample.length), fc.nat(4), fc.uint8Array({ maxLength: 4 }));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce<Buffer>(
        (bytes, [at, dropped, added]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + dropped)]),
        sample,
      ),
    )
    .filter((bytes) => !bytes.equals(sample));
}

/** Each input has to be read, or refused with this kind of error. */
export async function expectReadOrRefused<T>(
  inputs: fc.Arbitrary<T>,
  parse: (input: T) => unknown,
  refusal?: abstract new (...args: never[]) => Error,
  numRuns = SEEDED.numRuns,
) {
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input);
    } catch (error) {
      if (!refusal) throw error;
      expect(error).toBeInstanceOf(refusal);
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns });
}
