import { TextFormatError, type TextField } from './text-format.js';

/** Typed access to parsed fields. It remembers which were read, so that the others can be reported as dropped. */
export class TextMessage {
  private readonly read = new Set<string>();
  private readonly children: TextMessage[] = [];

  constructor(
    private readonly fields: readonly TextField[],
    readonly line = 1,
  ) {}

  /** As in proto3, an empty value is an absent one. */
  text(name: string): string | undefined {
    const field = this.single(name);
    if (typeof field?.value === 'object')
      throw new TextFormatError(field.line, `${name} must be a value, not a message`);
    return field?.value || undefined;
  }

  texts(name: string): string[] {
    return this.named(name).map(({ value, line }) => {
      if (typeof value !== 'string') throw new TextFormatError(line, `${name} must be a value, not a message`);
      return value;
    });
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^(true|True|t|1|false|False|f|0)$/.test(text)) return /^[tT1]/.test(text);
    throw new TextFormatError(this.lineOf(name), `${name} must be true or false`);
  }

  integer(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)$/.test(text))
      throw new TextFormatError(this.lineOf(name), `${name} must be a whole number`);
    return (/^0\d/.test(text) ? parseInt(text, 8) : Number(text)) || undefined;
  }

  message(name: string): TextMessage | undefined {
    return this.single(name) && this.messages(name)[0];
  }

  messages(name: string): TextMessage[] {
    const messages = this.named(name).map(({ value, line }) => {
      if (typeof value === 'string') throw new TextFormatError(line, `${name} must be a message in braces`);
      return new TextMessage(value, line);
    });
    this.children.push(...messages);
    return messages;
  }

  lineOf(name: string): number {
    return this.fields.find((field) => field.name === name)?.line ?? this.line;
  }

  /** The first of each name, here and in the messages that were read. */
  unread(): TextField[] {
    const firsts = new Map(this.fields.toReversed().map((field) => [field.name, field]));
    const own = [...firsts.values()].filter(({ name }) => !this.read.has(name));
    return [...own, ...this.children.flatMap((child) => child.unread())];
  }

  private single(name: string): TextField | undefined {
    const [field, second] = this.named(name);
    if (second) throw new TextFormatError(second.line, `${name} is given twice. Remove one`);
    return field;
  }

  private named(name: string): TextField[] {
    this.read.add(name);
    return this.fields.filter((field) => field.name === name);
  }
}
