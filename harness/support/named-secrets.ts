// The device's own secrets, which the suite has never seen, and can tell only by what they are called.
export const MASK = '***';

/** Everything below such a node is secret, as in Cisco's `secret { ten }`. */
const SECRET_NODE = /(secret|password|passwd|passphrase|key-?string)([-_]?(hashed|hash|encrypted))?$/i;
const SECRET_LEAF =
  /(key|psk|cak|token|community|community-?(name|string)|cleartext|plaintext|(key|hash|encrypted)[-_]value)$/i;
/** Those that are public, or only refer to a key. */
const HARMLESS_LEAF = /((public|host|authorized|ssh|asymmetric|active|send)[-_]?key|^symmetric-key)$/i;

/** Only its end tells anything. */
const MAX_NAME_LENGTH = 64;

const CRYPT_HASH = /\$(?:\d{1,2}[a-z]?|g?y|sha1|aes\d?)\$[^\s"'<>\\]{6,}/g;
const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*"?)(\s*:)?|[{}[\]]|[\w.+-]+/g;
const XML_TOKEN = /<!\[CDATA\[.*?(?:\]\]>|$)|<(\/?)([\w.:-]+)(?![\w.:-])[^<>]*>|[^<]+/gs;

/** For the names on the way to a value, outermost first. */
export function isSecretAt(names: readonly string[]): boolean {
  return names.some((name) => SECRET_NODE.test(name)) || isSecretLeaf(names.at(-1) ?? '');
}

function isSecretLeaf(name: string): boolean {
  return SECRET_LEAF.test(name) && !HARMLESS_LEAF.test(name.replace(/^[^:]*:/, ''));
}

/** The way down through a document. It takes constant time a step, however deep a device nests. */
class Descent {
  private readonly levels: { name: string; isSecret: boolean }[] = [];

  get name(): string {
    return this.levels.at(-1)?.name ?? '';
  }

  enter(name: string): void {
    this.levels.push({ name, isSecret: this.isInSecret || SECRET_NODE.test(name) });
  }

  leave(): void {
    this.levels.pop();
  }

  hides(name: string): boolean {
    return this.isInSecret || isSecretAt([name]);
  }

  private get isInSecret(): boolean {
    return this.levels.at(-1)?.isSecret ?? false;
  }
}

/** The text may be cut or broken, and may have prose around it. `top` is the name of the node that it describes. */
export function withoutJsonSecrets(text: string, top = ''): string {
  const descent = new Descent();
  let member: string | undefined = top;
  return text.replace(JSON_TOKEN, (token, quoted?: string, colon?: string) => {
    // An item of an array goes by the array's name.
    const name = member ?? descent.name;
    member = colon && quoted ? quoted.slice(1, -1).slice(-MAX_NAME_LENGTH) : undefined;
    if (token === '{' || token === '[') descent.enter(name);
    else if (token === '}' || token === ']') descent.leave();
    else if (!colon && descent.hides(name)) return `"${MASK}"`;
    return token;
  });
}

export function withoutXmlSecrets(text: string): string {
  const descent = new Descent();
  return text.replace(XML_TOKEN, (token, slash?: string, name?: string) => {
    if (name === undefined) return token.trim() !== '' && descent.hides(descent.name) ? MASK : token;
    if (slash) descent.leave();
    else if (!token.endsWith('/>')) descent.enter(name.slice(-MAX_NAME_LENGTH));
    return token;
  });
}

/** For configuration in a device's own syntax. The rest of the line goes, since a type may come before the secret. */
export function withoutCliSecrets(text: string): string {
  return withoutHashes(text).replace(/.+/g, (line) => {
    const words = [...line.matchAll(/\S+/g)].slice(0, -1);
    const word = words.find(([name]) => isSecretAt([name.replace(/["':=]{1,3}$/, '')]));
    return word ? `${line.slice(0, word.index)}${word[0]} ${MASK}` : line;
  });
}

export function withoutHashes(text: string): string {
  return text.replace(CRYPT_HASH, MASK);
}
