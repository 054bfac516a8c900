// Characters that a web page, a word processor or a code page leaves in a file, and that its author cannot see.
import { UsageError } from '../support/errors.js';
import { decodeText } from '../support/files.js';

/** Stands for bytes that are not UTF-8. It is half a surrogate pair, which no valid file decodes to. */
const UNDECODED = '\udc80';

/** The source of a pattern, for the `u` flag. */
export const INVISIBLE = String.raw`(?![ \t\n])[\p{Z}\p{Cc}\p{Default_Ignorable_Code_Point}]`;

const NAMES: [RegExp, string][] = [
  [/[\u00a0\u2007\u202f]/u, 'a non-breaking space'],
  [/[\u200b\u2060]/u, 'a zero-width space'],
  [/\ufeff/u, 'a byte-order mark'],
  [/\u00ad/u, 'a soft hyphen'],
  [/\p{Zs}/u, 'a typographic space'],
  [/\p{Cc}/u, 'a control character'],
  [new RegExp(INVISIBLE, 'u'), 'an invisible character'],
  [/[\u2018-\u201f\u00ab\u00bb\u2032\u2033]/u, 'a typographic quote'],
  [/[\u2010-\u2015\u2212]/u, 'a typographic dash'],
  [/[\uff01-\uff5e\u3001\u3002]/u, 'a full-width character'],
  [/\p{Script=Cyrillic}/u, 'a Cyrillic letter'],
  [/\p{Script=Greek}/u, 'a Greek letter'],
];

/** With `\n` for every line ending. What is not UTF-8 is marked, for `refuseUndecoded`, since a comment may hold it. */
export function typedText(path: string, bytes: Buffer): string {
  const text = decodeText(bytes) ?? new TextDecoder().decode(bytes).replaceAll('\ufffd', UNDECODED);
  if (/\0/.test(text)) throw new UsageError(`cannot read ${path}: it is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return text.replace(/\r\n?/g, '\n');
}

/** `code` is the text with its comments blanked. The character is not guessed or shown: it may be in a password. */
export function refuseUndecoded(path: string, code: string): void {
  const offset = code.search(/\p{Cs}/u);
  if (offset < 0) return;
  const { line, column } = positionOf(code, offset);
  throw new UsageError(
    `${path}:${line}: the character in column ${column} is not UTF-8, but perhaps Windows-1252. Save the file as UTF-8.`,
  );
}

export function refuseFence(path: string, text: string): void {
  const start = /^\s*(?=```)/.exec(text)?.[0];
  if (start === undefined) return;
  const { line } = positionOf(text, start.length);
  throw new UsageError(`${path}:${line}: this is the fence of a Markdown block. Remove it, and the one at the end.`);
}

export function positionOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split('\n');
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** Such as "a non-breaking space (U+00A0)". Undefined for a character that is what it looks like. */
export function nameOf(character: string): string | undefined {
  const name = NAMES.find(([pattern]) => pattern.test(character))?.[1];
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return name && `${name} (U+${code})`;
}

/** Sentences to append to an error, about the first odd character on these lines. Empty if there is none. */
export function oddityHint(code: string, lines: readonly number[]): string {
  const texts = code.split('\n');
  for (const line of lines) {
    for (const { 0: character, index } of (texts[line - 1] ?? '').matchAll(/[^\t -~]/gu)) {
      const name = nameOf(character);
      if (name) return ` Line ${line} has ${name} in column ${index + 1}: retype it, unless it is meant.`;
    }
  }
  return '';
}
