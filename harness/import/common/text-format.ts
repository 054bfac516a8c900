// The protobuf text format, read without a schema: a library would need one, and refuse every field and enum value
// that a newer binding has.

export interface TextField {
  name: string;
  line: number;
  /** A string, a number or a bare name as text, or the fields of a message. A list becomes one field for each item. */
  value: string | TextField[];
}

export class TextFormatError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

interface Token {
  kind: 'string' | 'word' | 'mark' | 'end';
  text: string;
  line: number;
}

const MAX_DEPTH = 64;
const CLOSERS: Record<string, string | undefined> = { '{': '}', '<': '>' };
const ESCAPES: Record<string, string | undefined> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '?': '?',
  '\\': '\\',
  "'": "'",
  '"': '"',
};

export function parseTextFormat(text: string): TextField[] {
  return new Parser(tokensOf(text)).fields(undefined, 0);
}

/** The text with its comments blanked. */
export function withoutComments(text: string): string {
  return text.replace(/"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|(#.*)/g, (all, comment?: string) =>
    comment ? ' '.repeat(all.length) : all,
  );
}

function* tokensOf(text: string): Generator<Token, Token> {
  const pattern = /(\s+|#.*)|(["'])|([\w.](?:[\w.]|(?<=\d\.?[eE])[+-])*)|[^]/y;
  let line = 1;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [all, blank, quote, word] = match;
    if (blank) line += blank.split('\n').length - 1;
    else if (quote) {
      const start = pattern.lastIndex;
      let end = start;
      for (; text[end] !== quote; end += text[end] === '\\' ? 2 : 1) {
        if (end >= text.length || text[end] === '\n') throw new TextFormatError(line, 'a string is not closed');
      }
      pattern.lastIndex = end + 1;
      yield { kind: 'string', text: text.slice(start, end), line };
    } else yield { kind: word ? 'word' : 'mark', text: all, line };
  }
  return { kind: 'end', text: '', line };
}

/** Escapes stand for bytes, and one character may be spread over adjacent strings. */
function bytesOf({ text, line }: Token): Buffer {
  const parts = text.split(/\\([0-7]{1,3}|[xX][\da-fA-F]{1,2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[^])/);
  return Buffer.concat(
    parts.map((part, index) => {
      if (index % 2 === 0) return Buffer.from(part);
      if (/^[0-7]/.test(part)) return Buffer.of(parseInt(part, 8));
      if (/^x./i.test(part)) return Buffer.of(parseInt(part.slice(1), 16));
      const character = /^u./i.test(part) ? String.fromCodePoint(parseInt(part.slice(1), 16)) : ESCAPES[part];
      if (character === undefined)
        throw new TextFormatError(line, 'a string has an unknown escape. Write a backslash as \\\\');
      return Buffer.from(character);
    }),
  );
}

class Parser {
  private token: Token;

  constructor(private readonly tokens: Generator<Token, Token>) {
    this.token = tokens.next().value;
  }

  fields(closer: string | undefined, depth: number): TextField[] {
    if (depth > MAX_DEPTH)
      throw new TextFormatError(this.token.line, `messages are nested more than ${MAX_DEPTH} deep`);
    const fields: TextField[] = [];
    while (!(closer ? this.skip(closer) : this.token.kind === 'end')) {
      const { line } = this.token;
      const name = this.name(closer);
      const hasColon = this.skip(':');
      const add = (): void => void fields.push({ name, line, value: this.value(hasColon, depth) });
      if (!this.skip('[')) add();
      else if (!this.skip(']')) {
        do add();
        while (this.skip(','));
        if (!this.skip(']')) throw this.expected('"," or "]"');
      }
      if (!this.skip(',')) this.skip(';');
    }
    return fields;
  }

  /** An extension or an Any has its name in brackets. */
  private name(closer: string | undefined): string {
    if (!this.skip('[')) return this.word(closer ? `a field name or "${closer}"` : 'a field name');
    let name = this.word('a type name');
    while (!this.skip(']')) name += this.skip('/') ? '/' : this.skip('-') ? '-' : this.word('"]"');
    return `[${name}]`;
  }

  private value(hasColon: boolean, depth: number): TextField['value'] {
    const closer = this.token.kind === 'mark' && CLOSERS[this.token.text];
    if (closer) {
      this.take();
      return this.fields(closer, depth + 1);
    }
    if (!hasColon) throw this.expected('":" or "{"');
    const strings: Buffer[] = [];
    while (this.token.kind === 'string') strings.push(bytesOf(this.take()));
    if (strings.length > 0) return Buffer.concat(strings).toString();
    return (this.skip('-') ? '-' : '') + this.word('a value');
  }

  private word(what: string): string {
    if (this.token.kind !== 'word') throw this.expected(what);
    return this.take().text;
  }

  private skip(mark: string): boolean {
    const isThere = this.token.kind === 'mark' && this.token.text === mark;
    if (isThere) this.take();
    return isThere;
  }

  private take(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.token = this.tokens.next().value;
    return token;
  }

  /** It quotes nothing, since that could be a password. */
  private expected(what: string): TextFormatError {
    const { kind, line } = this.token;
    return new TextFormatError(line, `${what} is missing${kind === 'end' ? ' at the end of the file' : ''}`);
  }
}
