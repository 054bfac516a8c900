import { MASK, withoutHashes, withoutJsonSecrets, withoutXmlSecrets } from './named-secrets.js';

/** A device may quote a key that it made itself, which the suite has never seen. */
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)[^-]+/g;

/** Whatever a device says may quote a secret back, so all text is masked on its way into a result. */
export class Secrets {
  private readonly forms = new Set<string>();
  private longestFirst: string[] | undefined;

  /** Returns the secret, so that it can be registered where it is made. */
  add(secret: string): string {
    // A key file may be quoted line by line.
    const parts = secret.includes('-----BEGIN') ? secret.split('\n').filter((line) => /^[\w+/=]{16,}$/.test(line)) : [];
    for (const text of [secret, ...parts].filter((form) => form !== '')) {
      this.forms.add(text).add(JSON.stringify(text).slice(1, -1)).add(Buffer.from(text).toString('base64'));
    }
    this.longestFirst = undefined;
    return secret;
  }

  mask(text: string): string {
    this.longestFirst ??= [...this.forms].sort((a, b) => b.length - a.length);
    const known = this.longestFirst.reduce(
      (masked, secret) => (secret.length > masked.length ? masked : masked.replaceAll(secret, MASK)),
      text.replace(PRIVATE_KEY, `$1${MASK}`),
    );
    // A finding or a refusal may quote the device's configuration.
    return withoutHashes(withoutJsonSecrets(known.includes('</') ? withoutXmlSecrets(known) : known));
  }
}
