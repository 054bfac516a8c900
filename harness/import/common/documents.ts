// The JSON and YAML files of other programs, which have many keys that are not read here.
import * as z from 'zod';
import { oddityHint, refuseUndecoded } from '../../testbed/characters.js';
import { YamlSource, type KeyPath } from '../../testbed/source.js';
import { refusal } from './importer.js';
import type { Place } from './notes.js';

/** JSON is YAML too, so its keys have lines like those of a testbed. Every scalar is text. */
export function jsonSource(path: string, text: string): YamlSource {
  refuseUndecoded(path, text);
  const flaw = flawOf(text);
  if (!flaw) return new YamlSource(path, text);
  const lines = text.trimEnd().split('\n');
  // The message of JSON.parse may have no position, and may quote a password.
  let [sound, line] = [0, lines.length];
  while (line - sound > 1) {
    const middle = Math.floor((sound + line) / 2);
    if (flawOf(`${lines.slice(0, middle).join('\n')}\n`) === 'wrong') line = middle;
    else sound = middle;
  }
  const problem = flaw === 'cut' ? 'the JSON ends too early' : 'this is not valid JSON';
  const cure = 'Check the commas, quotes and brackets and remove any comment, or let containerlab write it again.';
  throw refusal({ path, line }, `${problem}. ${cure}${oddityHint(text, [line])}`);
}

function flawOf(json: string): 'cut' | 'wrong' | undefined {
  try {
    JSON.parse(json);
    return undefined;
  } catch (error) {
    const position = /in JSON at position (\d+)/.exec(String(error))?.[1];
    return Number(position) >= json.length || String(error).endsWith('end of JSON input') ? 'cut' : 'wrong';
  }
}

export function placeIn(source: YamlSource, ...at: KeyPath): Place {
  return { path: source.path, line: source.lineOf(at) };
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Go writes what is not set as "" or null. */
export function optional<T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T | undefined>> {
  const isUnset = (value: unknown): boolean =>
    value === null || (typeof value === 'string' && /^\s*(null|~)?\s*$/.test(value));
  return z.preprocess((value) => (isUnset(value) ? undefined : value), schema.optional()).optional();
}

export const word = z.string({ error: 'must be text. Correct it.' }).trim();

export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape, {
    error: `must be a mapping, with keys such as ${Object.keys(shape).slice(0, 2).join(', ')}.`,
  });
}

export function byName<T>(schema: z.ZodType<T>): z.ZodType<Record<string, T>> {
  return z.record(z.string(), schema, { error: 'must be a mapping from each name to its settings.' });
}
