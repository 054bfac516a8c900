/** Makes each result once. The arguments have to be plain data. */
export function memoized<Args extends unknown[], Result>(make: (...args: Args) => Result): (...args: Args) => Result {
  const results = new Map<string, Result>();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!results.has(key)) results.set(key, make(...args));
    return results.get(key) as Result;
  };
}
