import ipaddr from 'ipaddr.js';

/** fnmatch(3) without flags: `*`, `?`, `[...]` and `\`. Its time is bounded by the product of the two lengths. */
export function matchesGlob(pattern: string, text: string): boolean {
  let ends = new Set([0]);
  for (const [token] of pattern.matchAll(/\\.|\[[!^]?\]?[^\]]*\]|./gs)) {
    const earliest = Math.min(...ends);
    ends = new Set(
      token === '*'
        ? Array.from({ length: text.length - earliest + 1 }, (_, offset) => earliest + offset)
        : [...ends]
            .filter((end) => end < text.length && matchesCharacter(token, text.charAt(end)))
            .map((end) => end + 1),
    );
    if (ends.size === 0) return false;
  }
  return ends.has(text.length);
}

function matchesCharacter(token: string, character: string): boolean {
  if (token === '?') return true;
  if (token.length === 1 || !token.startsWith('[')) return token.at(-1) === character;
  const negated = /^\[[!^]/.test(token);
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gs)];
  return negated !== ranges.some(([, low = '', high = low]) => low <= character && character <= high);
}

/** OpenSSH's list of patterns and CIDR ranges: one has to match, and none of those that start with `!`. */
export function matchesAddressList(list: string, address: string): boolean {
  const source = ipaddr.process(address);
  const matches = (pattern: string): boolean => {
    if (!ipaddr.isValidCIDR(pattern)) return matchesGlob(pattern, source.toString());
    const [network, bits] = ipaddr.parseCIDR(pattern);
    return network.kind() === source.kind() && source.match(network, bits);
  };
  const patterns = list.split(',');
  const isExcluded = patterns.some((pattern) => pattern.startsWith('!') && matches(pattern.slice(1)));
  return !isExcluded && patterns.some((pattern) => !pattern.startsWith('!') && matches(pattern));
}
