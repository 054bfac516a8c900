const MASK = '***';

/** Whatever a device says may quote a secret back, so all text is masked on its way into a result. */
export class Secrets {
  private readonly forms = new Set<string>();

  /** Returns the secret, so that it can be registered where it is made. */
  add(secret: string): string {
    // A key file may be quoted line by line.
    const parts = secret.includes('-----BEGIN') ? secret.split('\n').filter((line) => /^[\w+/=]{16,}$/.test(line)) : [];
    for (const text of [secret, ...parts].filter((form) => form !== '')) {
      this.forms.add(text).add(JSON.stringify(text).slice(1, -1)).add(Buffer.from(text).toString('base64'));
    }
    return secret;
  }

  mask(text: string): string {
    const longestFirst = [...this.forms].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
  }
}
