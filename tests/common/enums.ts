/** The name of an enum's value. A device may send a number that has none. */
export function nameIn(names: Record<number, string>, value: number | undefined): string {
  return value === undefined ? 'absent' : (names[value] ?? `unknown value ${value}`);
}
