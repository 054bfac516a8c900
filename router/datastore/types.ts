import { isIP } from 'node:net';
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
  /** The module that defines an identity. */
  moduleOf?(name: string): string | undefined;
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
    moduleOf: (name) => (Object.hasOwn(modules, name) ? modules[name] : undefined),
    toJson(value, ietf) {
      const module = modules[`${value}`];
      return ietf && module ? `${module}:${value}` : `${value}`;
    },
  };
}

export function identities(module: string, ...names: string[]): LeafType {
  return oneOf(names, Object.fromEntries(names.map((name) => [name, module])));
}

export function within(min: number, max: number): LeafType {
  const wide = uint(32);
  return {
    ...wide,
    description: `a whole number from ${min} to ${max}`,
    parse(raw) {
      const value = wide.parse(raw);
      return Number(value) >= min && Number(value) <= max ? value : undefined;
    },
  };
}

export function union(...members: LeafType[]): LeafType {
  const memberFor = (raw: unknown): LeafType | undefined => members.find((member) => member.parse(raw) !== undefined);
  return {
    description: members.map(({ description }) => description).join(', or '),
    parse: (raw) => memberFor(raw)?.parse(raw),
    toJson: (value, ietf) => memberFor(value)?.toJson?.(value, ietf) ?? String(value),
  };
}

export function ipAddress(version?: 4 | 6): LeafType {
  const fits = (raw: string): boolean => !raw.includes('%') && isIP(raw) !== 0 && isIP(raw) === (version ?? isIP(raw));
  return {
    description: `an IP${version ? `v${version}` : ''} address`,
    parse: (raw) => (typeof raw === 'string' && fits(raw) ? raw : undefined),
  };
}

export const ipPrefix: LeafType = {
  description: 'an IP prefix, such as 192.0.2.0/24',
  parse(raw) {
    const [prefix, address, length] = (typeof raw === 'string' && /^(.+)\/(\d{1,3})$/.exec(raw)) || [];
    const bits = address?.includes(':') ? 128 : 32;
    return ipAddress().parse(address) !== undefined && Number(length) <= bits ? prefix : undefined;
  },
};

/** Kept in base64. */
export const binary: LeafType = {
  description: 'base64',
  parse(raw) {
    const compact = typeof raw === 'string' ? raw.replace(/\s/g, '') : '?';
    return compact.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(compact) ? compact : undefined;
  },
};

export const empty: LeafType = {
  description: 'empty',
  parse: (raw) => (typeof raw === 'string' && raw.trim() === '') || undefined,
};
