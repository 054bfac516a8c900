// The loader reads every YAML scalar as text, so that a password like 007 stays as typed. These fields convert it.
import * as z from 'zod';
import { suggestion } from './suggest.js';

export const text = z.string({ error: 'must be text.' }).min(1, 'must not be empty.');

export const flag = z.preprocess(
  (value) =>
    typeof value === 'string' && /^(true|yes|on|false|no|off)$/i.test(value) ? /^(true|yes|on)$/i.test(value) : value,
  z.boolean({ error: 'must be true or false.' }),
);

/** For settings that can be switched off as a whole. */
export function orFalse<T extends z.ZodType>(setting: T): z.ZodType<z.output<T> | false> {
  return z.union([setting, flag.pipe(z.literal(false, { error: 'must be false, or hold settings.' }))]);
}

export function numeric(schema: z.ZodNumber): z.ZodType<number> {
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\d+(\.\d+)?$/.test(value.trim()) ? Number(value) : value),
    schema,
  );
}

const PORT_RULE = { error: 'must be a port number from 1 to 65535.' };
export const port = numeric(z.number(PORT_RULE).int(PORT_RULE).min(1, PORT_RULE).max(65535, PORT_RULE));

const COUNT_RULE = { error: 'must be a whole number, 0 or more.' };
export const count = numeric(
  z
    .number(COUNT_RULE)
    .int(COUNT_RULE)
    .min(0, COUNT_RULE)
    .max(2 ** 31 - 1, COUNT_RULE),
);

const SECONDS_RULE = { error: 'must be a number of seconds, above 0 and at most 86400.' };
export const seconds = numeric(z.number(SECONDS_RULE).positive(SECONDS_RULE).max(86_400, SECONDS_RULE));

export const pattern = text.refine(isRegularExpression, 'must be a JavaScript regular expression.');

/** One of `names`, in any letter case. */
export function choice<const Name extends string>(names: readonly Name[]): z.ZodType<Name> {
  return z.preprocess(
    (value) => names.find((name) => typeof value === 'string' && name.toLowerCase() === value.toLowerCase()) ?? value,
    z.enum(names, {
      error: ({ input }) => `is not a known value. ${suggestion(typeof input === 'string' ? input : '', names)}`,
    }),
  );
}

export function listOf<T extends z.ZodType>(item: T): z.ZodArray<T> {
  return z.array(item, { error: 'must be a list, such as [a, b].' });
}

/** A mapping that refuses unknown keys. Its message has one line for each of them. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `is not a known key. ${suggestion(key, Object.keys(shape))}`).join('\n')
        : `must be a mapping, with keys such as ${Object.keys(shape).slice(0, 3).join(', ')}.`,
  });
}

function isRegularExpression(source: string): boolean {
  try {
    new RegExp(source);
    return true;
  } catch {
    return false;
  }
}
