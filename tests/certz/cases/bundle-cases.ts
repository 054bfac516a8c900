// Bundles that follow one another on a profile. Each admits the clients of its own CAs, and of no earlier bundle's.
/** `namesake` has the name of `b`, and another key. The home root, which issues the server's certificate, is in each. */
export type Ca = 'a' | 'b' | 'c' | 'namesake';

export interface BundleCase {
  name: string;
  /** Undefined for the home root alone, in `trust_bundle`. */
  cas?: Ca[];
}

export const SUCCESSIVE_BUNDLES: BundleCase[] = [
  { name: 'three further roots', cas: ['a', 'b', 'c'] },
  { name: 'the first and the last dropped', cas: ['b'] },
  { name: 'a root replaced by one of the same name', cas: ['namesake'] },
  { name: 'the same number of roots again', cas: ['a'] },
  { name: 'a list of one node after PKCS#7' },
];
