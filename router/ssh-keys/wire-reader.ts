/** Reads the data types of RFC 4251. Running past the end throws a RangeError. */
export class WireReader {
  position = 0;

  constructor(private readonly buffer: Buffer) {}

  get isAtEnd(): boolean {
    return this.position === this.buffer.length;
  }

  uint32(): number {
    return this.take(4).readUInt32BE();
  }

  uint64(): bigint {
    return this.take(8).readBigUInt64BE();
  }

  bytes(): Buffer {
    return this.take(this.uint32());
  }

  text(): string {
    return this.bytes().toString();
  }

  /** Reads items until nothing is left. */
  all<T>(readItem: (reader: WireReader) => T): T[] {
    const items: T[] = [];
    while (!this.isAtEnd) items.push(readItem(this));
    return items;
  }

  private take(length: number): Buffer {
    if (this.position + length > this.buffer.length) throw new RangeError('the data ends too early');
    return this.buffer.subarray(this.position, (this.position += length));
  }
}
