// A datagram, read bit by bit as the device's stream-format describes it.
import type { Xml } from '../../../harness/kit/netconf.js';

export interface Field {
  /** A field without one is padding. */
  type: string | undefined;
  /** In bits. 0 is variable. */
  size: number | undefined;
  mappings: { value: Buffer; meaning: string }[];
  epoch?: string | undefined;
}

/** A field's bits, as a text of 0 and 1. */
export interface Decoded {
  field: Field;
  bits: string;
}

/** No source gives a byte order, or says how a mapping's bytes align with a narrow field. */
export interface Convention {
  isLittleEndian: boolean;
  isLeftAligned: boolean;
}

/** The first is the one of the draft's diagram. */
export const CONVENTIONS: Convention[] = [false, true].flatMap((isLittleEndian) =>
  [false, true].map((isLeftAligned) => ({ isLittleEndian, isLeftAligned })),
);

export function conventionNote({ isLittleEndian, isLeftAligned }: Convention): string {
  return (isLittleEndian ? ', read as little-endian' : '') + (isLeftAligned ? ', with mappings aligned left' : '');
}

export function fieldsOf(format: Xml): Field[] {
  return format.all('fields').map((field) => ({
    type: field.text('type'),
    size: field.number('size'),
    mappings: [...field.all('action-mappings'), ...field.all('port-mappings')].map((mapping) => ({
      value: mapping.bytes('value') ?? Buffer.alloc(0),
      meaning: mapping.text('meaning') ?? mapping.text('port') ?? '',
    })),
    epoch: field.at('timestamp').exists
      ? `${field.text('timestamp', 'seconds') ?? 0} s and ${field.text('timestamp', 'nanoseconds') ?? 0} ns`
      : undefined,
  }));
}

export function isDecodable(fields: readonly Field[]): boolean {
  return (
    fields.length > 0 &&
    fields.every(({ size }) => size !== undefined) &&
    fields.filter(({ size }) => size === 0).length <= 1
  );
}

export function fixedBits(fields: readonly Field[]): number {
  return fields.reduce((sum, { size = 0 }) => sum + size, 0);
}

export function bitsOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
}

/** Undefined if the datagram is short. The variable field gets the whole octets that remain, wherever it stands. */
export function decode(fields: readonly Field[], datagram: Uint8Array): Decoded[] | undefined {
  const bits = bitsOf(datagram);
  const spare = bits.length - fixedBits(fields);
  if (spare < 0) return undefined;
  let position = 0;
  return fields.map((field) => ({
    field,
    bits: bits.slice(position, (position += field.size || spare - (spare % 8))),
  }));
}

export function numberOf(bits: string, { isLittleEndian }: Pick<Convention, 'isLittleEndian'>): bigint {
  const ordered = isLittleEndian && bits.length % 8 === 0 ? (bits.match(/.{8}/g) ?? []).reverse().join('') : bits;
  return BigInt(`0b0${ordered}`);
}

export function meaningOf({ field, bits }: Decoded, convention: Convention): string | undefined {
  const valueOf = (bytes: Buffer): bigint =>
    BigInt(`0b0${bitsOf(bytes).slice(0, convention.isLeftAligned ? bits.length : undefined)}`);
  return field.mappings.find(({ value }) => valueOf(value) === numberOf(bits, convention))?.meaning;
}
