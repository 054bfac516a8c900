// The data types of RFC 4251.

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function uint64(value: bigint): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(value);
  return bytes;
}

/** Each part behind its length. */
export function strings(...parts: (string | Uint8Array)[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part)).flatMap((bytes) => [uint32(bytes.length), bytes]));
}

/** The bytes of a positive mpint, for `strings`. */
export function mpint(magnitude: Uint8Array): Buffer {
  const digits = Buffer.from(magnitude).subarray(
    Math.max(
      0,
      magnitude.findIndex((byte) => byte !== 0),
    ),
  );
  return (digits[0] ?? 0) >= 0x80 ? Buffer.concat([Buffer.of(0), digits]) : digits;
}

/** Splits off the first `count` strings, or all. Throws a RangeError if the bytes end too early. */
export function readStrings(bytes: Buffer, count = Infinity): { parts: Buffer[]; rest: Buffer } {
  const parts: Buffer[] = [];
  let rest = bytes;
  while (parts.length < count && (rest.length > 0 || count !== Infinity)) {
    const end = 4 + rest.readUInt32BE();
    if (end > rest.length) throw new RangeError('an SSH string runs past the end');
    parts.push(rest.subarray(4, end));
    rest = rest.subarray(end);
  }
  return { parts, rest };
}

/** The algorithm name that a key, certificate or signature starts with; empty if there is none. */
export function algorithmOf(blob: Buffer): string {
  try {
    return readStrings(blob, 1).parts.join();
  } catch {
    return '';
  }
}
