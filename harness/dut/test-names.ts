// How test material is named, so that it can be told from the operator's without a journal.
import { randomBytes } from 'node:crypto';

class Naming {
  private readonly pattern: RegExp;

  constructor(
    readonly prefix: string,
    private readonly bytes: number,
  ) {
    this.pattern = new RegExp(`(?<![a-z0-9])${prefix}[0-9a-f]{${2 * bytes}}(?![a-z0-9])`);
  }

  /** One that nothing has yet. `start` gives its first hex digits. */
  next(start = ''): string {
    return this.prefix + start + randomBytes(this.bytes).toString('hex').slice(start.length);
  }

  matches(name: string): boolean {
    return this.pattern.exec(name)?.[0] === name;
  }

  allIn(text: string): string[] {
    return [...new Set(text.match(new RegExp(this.pattern, 'g')))];
  }

  occursIn(text: string): boolean {
    return this.pattern.test(text);
  }
}

/** Devices keep what earlier releases left, so a form once used stays recognized. */
export const TEST_NAMES = {
  account: new Naming('gnsi', 4),
  /** The SSL profile or account by which other runs know that the device is taken. */
  runMark: new Naming('gnsirun', 7),
  sslProfile: new Naming('gnsi-', 5),
  /** A keychain, or a list entry of a model that is reached over NETCONF. */
  entry: new Naming('gnsi-', 4),
  /** Versions outlive a run, so a fixed one would be refused the second time. */
  version: new Naming('gnsi-conformance-', 6),
};

const TEXT_PREFIX = 'gnsi-test:';

/** For a leaf of the operator's that a journey borrows. Its undo overwrites no other text. */
export function testText(text: string): string {
  return TEXT_PREFIX + text;
}

export function isTestText(text: string): boolean {
  return text.startsWith(TEXT_PREFIX);
}

export function bearsTestName(text: string): boolean {
  return text.includes(TEXT_PREFIX) || Object.values(TEST_NAMES).some((naming) => naming.occursIn(text));
}
