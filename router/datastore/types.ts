import { withoutModule } from './path.js';

export type Scalar = string | boolean | bigint;
export type Value = Scalar | readonly Scalar[];

export interface LeafType {
  /** Completes "must be ...". */
  description: string;
  /** The canonical value, or undefined if `raw` is not of this type. */
  parse(raw: unknown): Scalar | undefined;
  /** Absent where the canonical value is the JSON value. */
  toJson?(value: Scalar, ietf: boolean): string | number;
}

export function text(pattern = /^/, description = 'a string'): LeafType {
  return { description, parse: (raw) => (typeof raw === 'string' && pattern.test(raw) ? raw : undefined) };
}

export const boolean: LeafType = {
  description: 'true or false',
  parse: (raw) => (typeof raw === 'boolean' ? raw : undefined),
};

export function uint(bits: 8 | 16 | 32 | 64): LeafType {
  const max = 2n ** BigInt(bits) - 1n;
  return {
    description: `a whole number from 0 to ${max}`,
    parse(raw) {
      const digits = typeof raw === 'string' || typeof raw === 'number' || typeof raw === 'bigint' ? `${raw}` : '';
      return /^\d{1,20}$/.test(digits) && BigInt(digits) <= max ? BigInt(digits) : undefined;
    },
    // RFC 7951 quotes 64-bit numbers; plain JSON has to as well once a double would round them.
    toJson: (value, ietf) =>
      (ietf && bits === 64) || !Number.isSafeInteger(Number(value)) ? `${value}` : Number(value),
  };
}

/** An enumeration, an identityref or a union of both. `modules` maps each identity to the module that defines it. */
export function oneOf(names: readonly string[], modules: Record<string, string> = {}): LeafType {
  return {
    description: `one of ${names.join(', ')}`,
    parse: (raw) => (typeof raw === 'string' ? names.find((name) => name === withoutModule(raw)) : undefined),
    toJson(value, ietf) {
      const module = modules[`${value}`];
      return ietf && module ? `${module}:${value}` : `${value}`;
    },
  };
}

export function identities(module: string, ...names: string[]): LeafType {
  return oneOf(names, Object.fromEntries(names.map((name) => [name, module])));
}
