/** What has been learnt about a device, for the length of a run. */
export class Memory {
  private readonly facts = new Map<unknown, unknown>();

  /** Learns it at the first call. A failure is not kept. Each key has to be used with one type. */
  async once<T>(key: string | object, learn: () => Promise<T>): Promise<T> {
    if (!this.facts.has(key)) this.facts.set(key, await learn());
    return this.facts.get(key) as T;
  }

  /** Like `once`, for a thing that is learnt into bit by bit. */
  keep<T>(key: string | object, make: () => T): T {
    if (!this.facts.has(key)) this.facts.set(key, make());
    return this.facts.get(key) as T;
  }
}
